import { expect, test } from "vitest";
import { Polynomials } from "../../src/forward/polynomials.ts";

/** 1, x, y, xy and x²y. */
const monomials = { parents: Int32Array.of(0, 0, 0, 1, 3), factors: Int32Array.of(0, 0, 1, 1, 0) };
const row = (...values) => Float64Array.from(values);

test("polynomials and their gradient are those of algebra, whichever were used last", () => {
  const two = new Polynomials(monomials, [row(1, 2, 0, 0, 3), row(0, 0, -1, 4, 0)], 2);
  // These outgrow the kernel's memory.
  const many = new Polynomials(monomials, Array(5001).fill(row(7, 7, 7, 7, 7)), 2);
  for (const [x, y] of [[2, -3], [0.5, 0.25]]) {
    const values = row(0, 0), slopes = row(0, 0), all = new Float64Array(5001);
    two.evaluate(row(x, y), values);
    two.differentiate(row(2, 5), slopes);
    expect([...values]).toEqual([1 + 2 * x + 3 * x * x * y, 4 * x * y - y]);
    expect([...slopes]).toEqual([2 * (2 + 6 * x * y) + 20 * y, 6 * x * x + 5 * (4 * x - 1)]);
    many.evaluate(row(x, y), all);
    many.differentiate(all.fill(1, 0, 5000), slopes);
    expect(all[5000]).toBe(7 * (1 + x + y + x * y + x * x * y));
  }
});
