// Fourier transforms in single precision: Stockham's radix-4 passes over separate real and imaginary arrays.
// Nothing here allocates. The caller gives `planBytes(size)` of memory to `makePlan`, and hands it to each transform.
// Forward is exp(-iωt), and no transform scales. Arrays that are not a multiple of 4096 bytes apart are the quickest.

/** Keeps arrays whose lengths are powers of two out of each other's cache sets. */
const STAGGER: usize = 320;

/** `size` counts complex numbers: a power of two, from 16. The same plan transforms 2 x `size` real ones. */
export function planBytes(size: i32): usize {
  return usize(size) * 20 + 4 * STAGGER;
}

// A plan holds the passes' twiddles, then those of the real transform, then two arrays of scratch.
function realTwiddles(plan: usize, size: i32): usize {
  return plan + usize(size) * 8;
}

function scratch(plan: usize, size: i32, which: usize): usize {
  return plan + usize(size) * 12 + 2 * STAGGER + which * (usize(size) * 4 + STAGGER);
}

export function makePlan(plan: usize, size: i32): void {
  // Each four butterflies take 96 bytes: w, w² and w³, as real and imaginary f32x4.
  for (let length = size, table = plan; length >= 8; table += max(length * 6, 96), length >>= 2) {
    for (let p = 0; p < length >> 2; p++) {
      const at = table + (p >> 2) * 96 + (p & 3) * 4, angle = -2 * Math.PI * p / length;
      const cos = Math.cos(angle), sin = Math.sin(angle), cos2 = cos * cos - sin * sin, sin2 = 2 * cos * sin;
      store<f32>(at, f32(cos));
      store<f32>(at, f32(sin), 16);
      store<f32>(at, f32(cos2), 32);
      store<f32>(at, f32(sin2), 48);
      store<f32>(at, f32(cos2 * cos - sin2 * sin), 64);
      store<f32>(at, f32(cos2 * sin + sin2 * cos), 80);
    }
  }
  for (let k = 0; k < size >> 1; k++) {
    const at = realTwiddles(plan, size) + STAGGER + (k >> 2) * 32 + (k & 3) * 4;
    store<f32>(at, f32(Math.cos(Math.PI * (k + 1) / size)));
    store<f32>(at, f32(-Math.sin(Math.PI * (k + 1) / size)), 16);
  }
}

export function productRe(a: v128, b: v128, c: v128, d: v128): v128 {
  return f32x4.sub(f32x4.mul(a, c), f32x4.mul(b, d));
}

export function productIm(a: v128, b: v128, c: v128, d: v128): v128 {
  return f32x4.add(f32x4.mul(a, d), f32x4.mul(b, c));
}

function storeTransposed(at: usize, a: v128, b: v128, c: v128, d: v128): void {
  const abLow = v128.shuffle<f32>(a, b, 0, 4, 1, 5), abHigh = v128.shuffle<f32>(a, b, 2, 6, 3, 7);
  const cdLow = v128.shuffle<f32>(c, d, 0, 4, 1, 5), cdHigh = v128.shuffle<f32>(c, d, 2, 6, 3, 7);
  v128.store(at, v128.shuffle<f64>(abLow, cdLow, 0, 2));
  v128.store(at, v128.shuffle<f64>(abLow, cdLow, 1, 3), 16);
  v128.store(at, v128.shuffle<f64>(abHigh, cdHigh, 0, 2), 32);
  v128.store(at, v128.shuffle<f64>(abHigh, cdHigh, 1, 3), 48);
}

const FIRST = 0, MIDDLE = 1, LAST = 2;

/** Four radix-4 butterflies. In the first pass each lane has a twiddle of its own, and in the last none is needed. */
function butterflies(
  pass: i32,
  re: usize,
  im: usize,
  quarter: usize,
  toRe: usize,
  toIm: usize,
  stride: usize,
  w: usize,
): void {
  const aRe = v128.load(re), cRe = v128.load(re + 2 * quarter);
  const bRe = v128.load(re + quarter), dRe = v128.load(re + 3 * quarter);
  const sumRe = f32x4.add(aRe, cRe), gapRe = f32x4.sub(aRe, cRe);
  const oddRe = f32x4.add(bRe, dRe), turnIm = f32x4.sub(dRe, bRe);
  const aIm = v128.load(im), cIm = v128.load(im + 2 * quarter);
  const bIm = v128.load(im + quarter), dIm = v128.load(im + 3 * quarter);
  const sumIm = f32x4.add(aIm, cIm), gapIm = f32x4.sub(aIm, cIm);
  const oddIm = f32x4.add(bIm, dIm), turnRe = f32x4.sub(bIm, dIm);
  const re0 = f32x4.add(sumRe, oddRe), im0 = f32x4.add(sumIm, oddIm);
  const re1 = f32x4.add(gapRe, turnRe), im1 = f32x4.add(gapIm, turnIm);
  const re2 = f32x4.sub(sumRe, oddRe), im2 = f32x4.sub(sumIm, oddIm);
  const re3 = f32x4.sub(gapRe, turnRe), im3 = f32x4.sub(gapIm, turnIm);
  if (pass == FIRST) {
    const cos1 = v128.load(w), sin1 = v128.load(w, 16), cos2 = v128.load(w, 32), sin2 = v128.load(w, 48);
    const cos3 = v128.load(w, 64), sin3 = v128.load(w, 80);
    inline.always(storeTransposed(
      toRe,
      re0,
      productRe(re1, im1, cos1, sin1),
      productRe(re2, im2, cos2, sin2),
      productRe(re3, im3, cos3, sin3),
    ));
    inline.always(storeTransposed(
      toIm,
      im0,
      productIm(re1, im1, cos1, sin1),
      productIm(re2, im2, cos2, sin2),
      productIm(re3, im3, cos3, sin3),
    ));
  } else {
    v128.store(toRe, re0);
    v128.store(toIm, im0);
    inline.always(storeTurned(pass, toRe + stride, toIm + stride, re1, im1, w));
    inline.always(storeTurned(pass, toRe + 2 * stride, toIm + 2 * stride, re2, im2, w + 32));
    inline.always(storeTurned(pass, toRe + 3 * stride, toIm + 3 * stride, re3, im3, w + 64));
  }
}

function storeTurned(pass: i32, toRe: usize, toIm: usize, re: v128, im: v128, w: usize): void {
  if (pass == LAST) {
    v128.store(toRe, re);
    v128.store(toIm, im);
  } else {
    const cos = v128.load32_splat(w), sin = v128.load32_splat(w, 16);
    v128.store(toRe, productRe(re, im, cos, sin));
    v128.store(toIm, productIm(re, im, cos, sin));
  }
}

function lastRadix2(from: usize, to: usize, half: usize): void {
  for (let q: usize = 0; q < half; q += 16) {
    const a = v128.load(from + q), b = v128.load(from + half + q);
    v128.store(to + q, f32x4.add(a, b));
    v128.store(to + half + q, f32x4.sub(a, b));
  }
}

/** In place. For the inverse, times `size`, exchange `re` and `im`. */
export function transform(plan: usize, size: i32, re: usize, im: usize): void {
  const quarter = usize(size);
  let fromRe = scratch(plan, size, 0), fromIm = scratch(plan, size, 1), toRe = re, toIm = im;
  for (let q: usize = 0; q < quarter; q += 16) {
    inline.always(
      butterflies(FIRST, re + q, im + q, quarter, fromRe + 4 * q, fromIm + 4 * q, 0, plan + 6 * q),
    );
  }
  let length = size >> 2, stride: usize = 16, table = plan + size * 6;
  for (; length >= 8; table += max(length * 6, 96), length >>= 2, stride <<= 2) {
    for (let p = 0; p < length >> 2; p++) {
      const w = table + (p >> 2) * 96 + (p & 3) * 4, start = stride * p, ahead = 3 * start;
      for (let q = start; q < start + stride; q += 16) {
        inline.always(
          butterflies(MIDDLE, fromRe + q, fromIm + q, quarter, toRe + ahead + q, toIm + ahead + q, stride, w),
        );
      }
    }
    const oldRe = fromRe, oldIm = fromIm;
    fromRe = toRe;
    fromIm = toIm;
    toRe = oldRe;
    toIm = oldIm;
  }
  // The last pass writes the places that it reads, so it can end in the caller's arrays from either side.
  if (length == 4) {
    for (let q: usize = 0; q < quarter; q += 16) {
      inline.always(butterflies(LAST, fromRe + q, fromIm + q, quarter, re + q, im + q, quarter, 0));
    }
  } else {
    lastRadix2(fromRe, re, 2 * quarter);
    lastRadix2(fromIm, im, 2 * quarter);
  }
}

function reversed(lanes: v128): v128 {
  return v128.shuffle<f32>(lanes, lanes, 3, 2, 1, 0);
}

/** Between the spectrum of real samples and that of the same samples taken in pairs as complex numbers. */
function untangle(plan: usize, size: i32, re: usize, im: usize, sign: f32, scale: f32): void {
  const signs = f32x4.splat(sign), scales = f32x4.splat(scale);
  let w = realTwiddles(plan, size) + STAGGER;
  for (
    let low: usize = 4, high = usize(size - 4) * 4;
    low < usize(size) * 2;
    low += 16, high -= 16, w += 32
  ) {
    const aRe = v128.load(re + low), aIm = v128.load(im + low);
    const bRe = reversed(v128.load(re + high)), bIm = reversed(v128.load(im + high));
    const evenRe = f32x4.add(aRe, bRe), evenIm = f32x4.sub(aIm, bIm);
    const oddRe = f32x4.add(aIm, bIm), oddIm = f32x4.sub(bRe, aRe);
    const cos = f32x4.mul(v128.load(w), signs), sin = v128.load(w, 16);
    const turnRe = productRe(oddRe, oddIm, cos, sin), turnIm = productIm(oddRe, oddIm, cos, sin);
    v128.store(re + low, f32x4.mul(f32x4.add(evenRe, turnRe), scales));
    v128.store(im + low, f32x4.mul(f32x4.add(evenIm, turnIm), scales));
    v128.store(re + high, reversed(f32x4.mul(f32x4.sub(evenRe, turnRe), scales)));
    v128.store(im + high, reversed(f32x4.mul(f32x4.sub(turnIm, evenIm), scales)));
  }
}

/** From 2 x `size` real samples to the `size` + 1 frequencies from 0 to Nyquist's. */
export function realTransform(plan: usize, size: i32, samples: usize, re: usize, im: usize): void {
  const bytes = usize(size) * 4;
  for (let q: usize = 0; q < bytes; q += 16) {
    const a = v128.load(samples + 2 * q), b = v128.load(samples + 2 * q, 16);
    v128.store(re + q, v128.shuffle<f32>(a, b, 0, 2, 4, 6));
    v128.store(im + q, v128.shuffle<f32>(a, b, 1, 3, 5, 7));
  }
  transform(plan, size, re, im);
  const even = load<f32>(re), odd = load<f32>(im);
  untangle(plan, size, re, im, 1, 0.5);
  store<f32>(re, even + odd);
  store<f32>(re + bytes, even - odd);
  store<f32>(im, 0);
  store<f32>(im + bytes, 0);
}

/** The way back, which overwrites the spectrum. A `scale` of 1 / (2 x `size`) undoes `realTransform`. */
export function inverseRealTransform(
  plan: usize,
  size: i32,
  re: usize,
  im: usize,
  samples: usize,
  scale: f32,
): void {
  const bytes = usize(size) * 4, first = load<f32>(re), last = load<f32>(re + bytes);
  untangle(plan, size, re, im, -1, scale);
  store<f32>(re, (first + last) * scale);
  store<f32>(im, (first - last) * scale);
  transform(plan, size, im, re);
  for (let q: usize = 0; q < bytes; q += 16) {
    const a = v128.load(re + q), b = v128.load(im + q);
    v128.store(samples + 2 * q, v128.shuffle<f32>(a, b, 0, 4, 1, 5));
    v128.store(samples + 2 * q, v128.shuffle<f32>(a, b, 2, 6, 3, 7), 16);
  }
}
