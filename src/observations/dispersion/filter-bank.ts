/** The front of kernels/bank.entry.ts. */
import type { FourierKernel } from "../../numerics/fourier.ts";
import { loadKernel, reserve } from "../../numerics/load-kernel.ts";
import type { FilterBank, Filtered } from "./plain-filter-bank.ts";

interface Kernel extends Pick<FourierKernel, "FREE" | "planBytes" | "makePlan"> {
  filter(...addressesAndBand: number[]): void;
}

interface Layout {
  /** The most bins of a spectrum, and the most times of a filter's output. */
  room: number;
  plans: Map<number, number>;
  fromRe: Float32Array;
  fromIm: Float32Array;
  filtered: Filtered;
}

let kernel: ReturnType<typeof loadKernel<Kernel>>, layout: Layout | undefined;

function layOut(room: number): Layout {
  kernel ??= loadKernel<Kernel>("bank");
  const plans = new Map<number, number>(), stride = 4 * room + 320;
  let free: number = kernel.FREE.value;
  for (let size = 16; size <= room; free += kernel.planBytes(size), size *= 2) plans.set(size, free);
  reserve(kernel, free + 5 * stride);
  for (const [size, plan] of plans) kernel.makePlan(plan, size);
  const view = (i: number): Float32Array => new Float32Array(kernel.memory.buffer, free + i * stride, room);
  return {
    room,
    plans,
    fromRe: view(0),
    fromIm: view(1),
    filtered: { re: view(2), im: view(3), power: view(4) },
  };
}

/** For an alpha of 2 or more, whose output has at most 8 times the spectrum's bins. */
export const FILTER_BANK: FilterBank = (spectrum) => {
  const room = Math.max(16, 8 * (spectrum.re.length - 1));
  if (!layout || layout.room < room) layout = layOut(room);
  const { plans, fromRe, fromIm, filtered } = layout;
  fromRe.set(spectrum.re);
  fromIm.set(spectrum.im);
  const re = filtered.re.byteOffset, im = filtered.im.byteOffset, power = filtered.power.byteOffset;
  return ({ centre, alpha, first, count, size }) => {
    const real = fromRe.byteOffset + 4 * first, imaginary = fromIm.byteOffset + 4 * first;
    kernel.filter(plans.get(size)!, size, real, imaginary, first, count, centre, alpha, re, im, power);
    return filtered;
  };
};
