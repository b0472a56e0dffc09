import { describe, expect, test } from "vitest";
import { FOURIER } from "../../src/numerics/fourier.ts";
import { PLAIN_FOURIER } from "../../src/numerics/plain-fourier.ts";

const noise = (size, seed) => new Float64Array(size).map((_, i) => Math.sin(seed * (i + 1) ** 2));
const worst = (a, b) => b.reduce((most, value, i) => Math.max(most, Math.abs(value - a[i])), 0);

function bySums(re, im) {
  const sum = (part) =>
    re.map((_, k) => re.reduce((total, _, t) => total + part(t, -2 * Math.PI * k * t / re.length), 0));
  return {
    re: sum((t, angle) => re[t] * Math.cos(angle) - im[t] * Math.sin(angle)),
    im: sum((t, angle) => re[t] * Math.sin(angle) + im[t] * Math.cos(angle)),
  };
}

describe.each([["plain", PLAIN_FOURIER, 1e-10], ["kernel", FOURIER, 2e-5]])("%s", (_, fourier, tolerance) => {
  test.each([2, 8, 16, 32, 64, 128, 256, 512])("%i points give the defining sums, and come back", (size) => {
    const re = noise(size, 1), im = noise(size, 2), expected = bySums(re, im);
    fourier.forward(re, im);
    expect(worst(re, expected.re) + worst(im, expected.im)).toBeLessThan(tolerance);
    fourier.inverse(re, im);
    expect(worst(re, noise(size, 1)) + worst(im, noise(size, 2))).toBeLessThan(tolerance);

    const padded = noise(size, 3).fill(0, size - 1), whole = bySums(padded, new Float64Array(size));
    const spectrum = fourier.real(padded.subarray(0, -1), size);
    expect(spectrum.re.length).toBe(size / 2 + 1);
    expect(worst(whole.re, spectrum.re) + worst(whole.im, spectrum.im)).toBeLessThan(tolerance);
    expect(worst(fourier.inverseReal(spectrum, size), padded)).toBeLessThan(tolerance);
  });

  test("a size that is no power of two is refused", () => {
    expect(() => fourier.real([1], 100)).toThrow(/power of two/);
  });
});

test("the kernel agrees with its twin on a day of samples", () => {
  const day = noise(86400, 1), [tuned, plain] = [FOURIER, PLAIN_FOURIER].map((one) => one.real(day, 131072));
  expect((worst(tuned.re, plain.re) + worst(tuned.im, plain.im)) / Math.sqrt(86400)).toBeLessThan(3e-6);
});
