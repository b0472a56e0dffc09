/** The front of kernels/whiten.entry.ts. Its arrays are views of the kernel's memory, so nothing is copied. */
import type { FourierKernel } from "../../numerics/fourier.ts";
import { loadKernel, reserve } from "../../numerics/load-kernel.ts";
import type { Vectors } from "./plain-vectors.ts";

type Kernel =
  & Omit<FourierKernel, "transform">
  & Record<
    "detrend" | "multiply" | "addProduct" | "addSquares" | "toInverseMeanRoot",
    (...args: number[]) => void
  >;

/** Growing would detach the views, so there is room for this many arrays of the transform's size. Unused room is free. */
const ROOM = 24;
/** Keeps arrays out of each other's cache sets. */
const STAGGER = 320;

export function kernelVectors(size: number): Vectors {
  const kernel = loadKernel<Kernel>("whiten"), half = size / 2;
  let free: number = kernel.FREE.value;
  reserve(kernel, free + ROOM * 4 * size);
  const take = (bytes: number): number => {
    const at = free;
    free += 64 * Math.ceil(bytes / 64) + STAGGER;
    return at;
  };
  const plan = take(kernel.planBytes(half));
  kernel.makePlan(plan, half);
  const doubles = new Float64Array(kernel.memory.buffer, take(8 * size), size);
  const at = ({ byteOffset }: ArrayBufferView): number => byteOffset;
  return {
    floats: (length) => new Float32Array(kernel.memory.buffer, take(4 * length), length),
    transform(samples, { re, im }) {
      kernel.realTransform(plan, half, at(samples), at(re), at(im));
    },
    transformBack(samples, { re, im }) {
      kernel.inverseRealTransform(plan, half, at(re), at(im), at(samples), 0.5 / half);
    },
    detrend(into, samples, scale) {
      doubles.set(samples);
      kernel.detrend(at(into), at(doubles), into.length, scale);
    },
    multiply: (into, a, b) => kernel.multiply(at(into), at(a), at(b), into.length),
    addProduct: ({ re, im }, a, b, weight) =>
      kernel.addProduct(at(re), at(im), at(a.re), at(a.im), at(b.re), at(b.im), re.length, weight),
    addSquares: (into, values) => kernel.addSquares(at(into), at(values), into.length),
    toInverseMeanRoot: (values, half) =>
      kernel.toInverseMeanRoot(at(values), values.length, half, at(doubles)),
  };
}
