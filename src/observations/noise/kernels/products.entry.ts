// Sums of cross-spectra: the twin of `addProductsPlainly` in ../products.ts, which lays out the memory.

/** Every spectrum's share of this many bytes stays in the cache while all the pairs use it. */
const TILE: usize = 1024;

function addRe(sum: v128, a: usize, b: usize, half: usize): v128 {
  const real = f32x4.mul(v128.load(a), v128.load(b));
  return f32x4.add(sum, f32x4.add(real, f32x4.mul(v128.load(a + half), v128.load(b + half))));
}

function addIm(sum: v128, a: usize, b: usize, half: usize): v128 {
  const ahead = f32x4.mul(v128.load(a), v128.load(b + half));
  return f32x4.add(sum, f32x4.sub(ahead, f32x4.mul(v128.load(a + half), v128.load(b))));
}

/**
 * A spectrum is `half` bytes of real parts, a multiple of 64, and as many of imaginary parts. A task is the address of
 * a sum, a number of terms, and for each the addresses of two spectra. The first of them is conjugated.
 */
export function addProducts(tasks: usize, end: usize, half: usize): void {
  for (let tile: usize = 0; tile < half; tile += TILE) {
    const stop = min(half, tile + TILE);
    for (let task = tasks, next = tasks; task < end; task = next) {
      next = task + 8 + 8 * load<u32>(task, 4);
      for (let at = tile; at < stop; at += 64) {
        const re = load<u32>(task) + at, im = re + half;
        let re0 = v128.load(re), re1 = v128.load(re, 16), re2 = v128.load(re, 32), re3 = v128.load(re, 48);
        let im0 = v128.load(im), im1 = v128.load(im, 16), im2 = v128.load(im, 32), im3 = v128.load(im, 48);
        for (let term = task + 8; term < next; term += 8) {
          const a = load<u32>(term) + at, b = load<u32>(term, 4) + at;
          re0 = inline.always(addRe(re0, a, b, half));
          im0 = inline.always(addIm(im0, a, b, half));
          re1 = inline.always(addRe(re1, a + 16, b + 16, half));
          im1 = inline.always(addIm(im1, a + 16, b + 16, half));
          re2 = inline.always(addRe(re2, a + 32, b + 32, half));
          im2 = inline.always(addIm(im2, a + 32, b + 32, half));
          re3 = inline.always(addRe(re3, a + 48, b + 48, half));
          im3 = inline.always(addIm(im3, a + 48, b + 48, half));
        }
        v128.store(re, re0);
        v128.store(re, re1, 16);
        v128.store(re, re2, 32);
        v128.store(re, re3, 48);
        v128.store(im, im0);
        v128.store(im, im1, 16);
        v128.store(im, im2, 32);
        v128.store(im, im3, 48);
      }
    }
  }
}
