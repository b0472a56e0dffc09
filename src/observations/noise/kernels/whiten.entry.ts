// The twin of ../plain-vectors.ts. ../vectors.ts lays out the memory, and counts are multiples of 4.
import { productIm, productRe } from "../../../numerics/kernels/fourier";

export { inverseRealTransform, makePlan, planBytes, realTransform } from "../../../numerics/kernels/fourier";

export const FREE: usize = 1 << 16;

function narrowed(low: v128, high: v128): v128 {
  return v128.shuffle<f64>(f32x4.demote_f64x2_zero(low), f32x4.demote_f64x2_zero(high), 0, 2);
}

function total(lanes: v128): f64 {
  return f64x2.extract_lane(lanes, 0) + f64x2.extract_lane(lanes, 1);
}

export function detrend(into: usize, samples: usize, count: usize, scale: f64): void {
  const n = f64(count), first = f64x2((1 - n) / 2, (3 - n) / 2), two = f64x2.splat(2), four = f64x2.splat(4);
  let sum = f64x2.splat(0), moment = sum;
  for (let at = samples, time = first; at < samples + 8 * count; at += 32, time = f64x2.add(time, four)) {
    const low = v128.load(at), high = v128.load(at, 16);
    sum = f64x2.add(sum, f64x2.add(low, high));
    moment = f64x2.add(moment, f64x2.add(f64x2.mul(low, time), f64x2.mul(high, f64x2.add(time, two))));
  }
  const slope = f64x2.splat(total(moment) * 12 / (n * (n * n - 1))), scales = f64x2.splat(scale);
  const mean = f64x2.splat(total(sum) / n), ahead = f64x2.mul(slope, two);
  for (let q: usize = 0, time = first; q < 4 * count; q += 16, time = f64x2.add(time, four)) {
    const line = f64x2.add(mean, f64x2.mul(slope, time));
    const low = f64x2.mul(f64x2.sub(v128.load(samples + 2 * q), line), scales);
    const high = f64x2.mul(f64x2.sub(v128.load(samples + 2 * q, 16), f64x2.add(line, ahead)), scales);
    v128.store(into + q, inline.always(narrowed(low, high)));
  }
}

export function multiply(into: usize, a: usize, b: usize, count: usize): void {
  for (let q: usize = 0; q < 4 * count; q += 16) {
    v128.store(into + q, f32x4.mul(v128.load(a + q), v128.load(b + q)));
  }
}

export function addProduct(
  re: usize,
  im: usize,
  aRe: usize,
  aIm: usize,
  bRe: usize,
  bIm: usize,
  count: usize,
  weight: f32,
): void {
  const weights = f32x4.splat(weight);
  for (let q: usize = 0; q < 4 * count; q += 16) {
    const a = f32x4.mul(weights, v128.load(aRe + q)), b = f32x4.mul(weights, v128.load(aIm + q));
    const c = v128.load(bRe + q), d = v128.load(bIm + q);
    v128.store(re + q, f32x4.add(v128.load(re + q), productRe(a, b, c, d)));
    v128.store(im + q, f32x4.add(v128.load(im + q), productIm(a, b, c, d)));
  }
}

export function addSquares(into: usize, values: usize, count: usize): void {
  for (let q: usize = 0; q < 4 * count; q += 16) {
    const lanes = v128.load(values + q);
    v128.store(into + q, f32x4.add(v128.load(into + q), f32x4.mul(lanes, lanes)));
  }
}

/** Two lanes as running sums in double precision. */
function runningPair(lanes: v128): v128 {
  const wide = f64x2.promote_low_f32x4(lanes);
  return f64x2.add(wide, v128.shuffle<f64>(f64x2.splat(0), wide, 0, 2));
}

/** `sums` has room for `count` + 2 `half` + 1 doubles. */
export function toInverseMeanRoot(values: usize, count: usize, half: usize, sums: usize): void {
  const lead = 8 * (half + 1), width = 8 * (2 * half + 1), zero = f32x4.splat(0);
  memory.fill(sums, 0, lead);
  let carried = zero;
  for (let q: usize = 0; q < 4 * count; q += 16) {
    const roots = f32x4.sqrt(v128.load(values + q)), low = inline.always(runningPair(roots));
    const last = inline.always(runningPair(v128.shuffle<f64>(roots, roots, 1, 1)));
    const high = f64x2.add(carried, f64x2.add(last, v128.shuffle<f64>(low, low, 1, 1)));
    v128.store(sums + lead + 2 * q, f64x2.add(carried, low));
    v128.store(sums + lead + 2 * q, high, 16);
    carried = v128.shuffle<f64>(high, high, 1, 1);
  }
  for (let i: usize = 0; i < half; i++) {
    store<f64>(sums + lead + 8 * (count + i), f64x2.extract_lane(carried, 0));
  }
  const samples = f32x4.splat(f32(half) * 2 + 1);
  for (let q: usize = 0; q < 4 * count; q += 16) {
    const from = sums + 2 * q, low = f64x2.sub(v128.load(from + width), v128.load(from));
    const sum = inline.always(narrowed(low, f64x2.sub(v128.load(from + width, 16), v128.load(from, 16))));
    v128.store(values + q, v128.and(f32x4.div(samples, sum), f32x4.gt(sum, zero)));
  }
}
