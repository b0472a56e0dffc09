// Many polynomials of the same variables, and their gradient, in single precision. See ../polynomials.ts.
// Every array is the caller's, at a byte address. `rows` and `size` are multiples of 4.

function sum(lanes: v128): f32 {
  const pairs = f32x4.add(lanes, v128.shuffle<f32>(lanes, lanes, 2, 3, 0, 1));
  return f32x4.extract_lane(pairs, 0) + f32x4.extract_lane(pairs, 1);
}

function plusProduct(total: v128, a: v128, b: v128): v128 {
  return f32x4.add(total, f32x4.mul(a, b));
}

/** Each monomial after the first is an earlier one times a variable. `tree` has the byte offsets of those two. */
export function evaluate(
  variables: usize,
  tree: usize,
  monomials: usize,
  size: usize,
  coefficients: usize,
  rows: usize,
  values: usize,
): void {
  const stride = size << 2;
  store<f32>(monomials, 1);
  for (let at: usize = 4; at < stride; at += 4) {
    const pair = tree + (at << 1);
    store<f32>(
      monomials + at,
      load<f32>(monomials + load<u32>(pair)) * load<f32>(variables + load<u32>(pair, 4)),
    );
  }
  for (const end = values + (rows << 2); values < end; values += 16, coefficients += stride << 2) {
    let a = f32x4.splat(0), b = a, c = a, d = a;
    for (let at: usize = 0; at < stride; at += 16) {
      const four = v128.load(monomials + at), first = coefficients + at;
      a = plusProduct(a, four, v128.load(first));
      b = plusProduct(b, four, v128.load(first + stride));
      c = plusProduct(c, four, v128.load(first + 2 * stride));
      d = plusProduct(d, four, v128.load(first + 3 * stride));
    }
    v128.store(values, f32x4(sum(a), sum(b), sum(c), sum(d)));
  }
}

/** Adds the gradient of the polynomials' weighted sum to `slopes`, where they were last evaluated. */
export function differentiate(
  variables: usize,
  tree: usize,
  monomials: usize,
  size: usize,
  coefficients: usize,
  rows: usize,
  weights: usize,
  slopes: usize,
): void {
  const stride = size << 2, byMonomial = monomials + stride;
  memory.fill(byMonomial, 0, stride);
  for (const end = weights + (rows << 2); weights < end; weights += 16, coefficients += stride << 2) {
    const a = v128.load32_splat(weights), b = v128.load32_splat(weights, 4);
    const c = v128.load32_splat(weights, 8), d = v128.load32_splat(weights, 12);
    for (let at: usize = 0; at < stride; at += 16) {
      const first = coefficients + at;
      let total = plusProduct(v128.load(byMonomial + at), a, v128.load(first));
      total = plusProduct(total, b, v128.load(first + stride));
      total = plusProduct(total, c, v128.load(first + 2 * stride));
      v128.store(byMonomial + at, plusProduct(total, d, v128.load(first + 3 * stride)));
    }
  }
  for (let at = stride - 4; at > 0; at -= 4) {
    const pair = tree + (at << 1), parent = load<u32>(pair), variable = load<u32>(pair, 4);
    const slope = load<f32>(byMonomial + at);
    store<f32>(byMonomial + parent, load<f32>(byMonomial + parent) + slope * load<f32>(variables + variable));
    store<f32>(slopes + variable, load<f32>(slopes + variable) + slope * load<f32>(monomials + parent));
  }
}
