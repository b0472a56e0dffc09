// The twin of ../plain-filter-bank.ts. It has no static arrays: ../filter-bank.ts lays out the memory from `FREE` on.
import { transform } from "../../../numerics/kernels/fourier";
export { makePlan, planBytes } from "../../../numerics/kernels/fourier";

export const FREE: usize = 1 << 16;

/** The Gaussian at four bins in a row. */
function lanes(x: f64, step: f64, alpha: f64): v128 {
  const b = x + step, c = b + step, d = c + step;
  return f32x4(
    f32(Math.exp(-alpha * x * x)),
    f32(Math.exp(-alpha * b * b)),
    f32(Math.exp(-alpha * c * c)),
    f32(Math.exp(-alpha * d * d)),
  );
}

/** The ratio of the Gaussian four bins on to its value here. */
function ratios(x: f64, step: f64, alpha: f64): v128 {
  const first = Math.exp(-8 * alpha * step * (x + 2 * step)), next = Math.exp(-8 * alpha * step * step);
  return f32x4(f32(first), f32(first * next), f32(first * next * next), f32(first * next * next * next));
}

/** `fromRe` and `fromIm` point at the band's first bin. */
export function filter(
  plan: usize,
  size: i32,
  fromRe: usize,
  fromIm: usize,
  first: i32,
  count: i32,
  centre: f64,
  alpha: f64,
  re: usize,
  im: usize,
  power: usize,
): void {
  const step = 1 / centre, passed = usize(count) * 4, bytes = usize(size) * 4;
  const bend = f32x4.splat(f32(Math.exp(-32 * alpha * step * step)));
  // Two products carry the Gaussian along. It starts afresh every 128 bins, before rounding can build up.
  for (let block: usize = 0; block < passed; block += 512) {
    const x = f64(first + i32(block >> 2)) * step - 1, end = min(passed, block + 512);
    let gain = lanes(x, step, alpha), ratio = ratios(x, step, alpha);
    for (let q = block; q < end; q += 16) {
      v128.store(re + q, f32x4.mul(v128.load(fromRe + q), gain));
      v128.store(im + q, f32x4.mul(v128.load(fromIm + q), gain));
      gain = f32x4.mul(gain, ratio);
      ratio = f32x4.mul(ratio, bend);
    }
  }
  memory.fill(re + passed, 0, bytes - passed);
  memory.fill(im + passed, 0, bytes - passed);
  transform(plan, size, im, re);
  for (let q: usize = 0; q < bytes; q += 16) {
    const real = v128.load(re + q), imaginary = v128.load(im + q);
    v128.store(power + q, f32x4.add(f32x4.mul(real, real), f32x4.mul(imaginary, imaginary)));
  }
}
