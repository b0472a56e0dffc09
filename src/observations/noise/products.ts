/** Correlations from whitened spectra. The days are summed as cross-spectra, so each pair is transformed back once. */
import { FOURIER } from "../../numerics/fourier.ts";
import { loadKernel, reserve } from "../../numerics/load-kernel.ts";
import type { Layout } from "./recipe.ts";

/** Stations are counted within a block. */
export interface PairDays {
  first: number;
  second: number;
  days: number[];
}

export interface Block {
  layout: Layout;
  /** Of each station. */
  components: number[];
  pairs: PairDays[];
}

/** Fills `into` with what `Whitener` gave for a station's day. */
export type SpectraSource = (station: number, day: number, into: Float32Array) => void;

/** See kernels/products.entry.ts. */
type AddProducts = (tasks: number, end: number, half: number) => void;

/** A block's sums take no more than this, and nor do the spectra that it holds at once, unless one pair's do. */
const WORKING_BYTES = 64 * 2 ** 20;
const DAYS_AT_ONCE = 8;

let kernel: ReturnType<typeof loadKernel<{ addProducts: AddProducts }>> | undefined;

/** The most channels on each side of a block. */
export function blockWidth({ bins }: Layout): number {
  return Math.max(3, Math.min(16, Math.floor(Math.sqrt(WORKING_BYTES / (8 * bins)))));
}

export const addProductsPlainly: AddProducts = (tasks, end, half) => {
  const words = new Uint32Array(kernel!.memory.buffer), floats = new Float32Array(words.buffer), n = half / 4;
  for (let at = tasks / 4; at < end / 4;) {
    const sum = words[at++]! / 4;
    for (let terms = words[at++]!; terms > 0; terms--) {
      const a = words[at++]! / 4, b = words[at++]! / 4;
      for (let k = 0; k < n; k++) {
        floats[sum + k]! += floats[a + k]! * floats[b + k]! + floats[a + n + k]! * floats[b + n + k]!;
        floats[sum + n + k]! += floats[a + k]! * floats[b + n + k]! - floats[a + n + k]! * floats[b + k]!;
      }
    }
  }
};

/**
 * For each pair, a two-sided trace for each of the first station's components with each of the second's. Positive lag
 * is travel from the first to the second.
 */
export function correlateBlock(
  block: Block,
  source: SpectraSource,
  addProducts?: AddProducts,
): Float32Array[] {
  const { layout, components, pairs } = block, bytes = 8 * layout.bins;
  const { memory } = kernel ??= loadKernel("products");
  const floats = (at: number, spectra: number): Float32Array =>
    new Float32Array(memory.buffer, at, spectra * bytes / 4);
  const widthOf = ({ first, second }: PairDays): number => components[first]! * components[second]!;
  let free = 0;
  const take = (spectra: number): number => (free += spectra * bytes) - spectra * bytes;
  const sums = pairs.map((pair) => take(widthOf(pair))), traces = free / bytes;
  const channels = components.reduce((sum, count) => sum + count, 0);
  const atOnce = Math.max(1, Math.min(DAYS_AT_ONCE, Math.floor(WORKING_BYTES / (channels * bytes))));
  reserve(kernel, (traces + atOnce * channels) * bytes + traces * 8 * (1 + atOnce));
  floats(0, traces).fill(0);

  const days = [...new Set(pairs.flatMap(({ days }) => days))].sort((a, b) => a - b);
  for (let from = 0; from < days.length; from += atOnce) {
    const now = days.slice(from, from + atOnce), held = new Map<number, number>(), tasks: number[] = [];
    free = traces * bytes;
    const addressOf = (station: number, day: number): number => {
      const key = day * components.length + station;
      if (!held.has(key)) {
        held.set(key, take(components[station]!));
        source(station, day, floats(held.get(key)!, components[station]!));
      }
      return held.get(key)!;
    };
    pairs.forEach((pair, p) => {
      const { first, second } = pair, across = components[second]!;
      const terms = now.filter((day) => pair.days.includes(day))
        .map((day) => [addressOf(first, day), addressOf(second, day)] as const);
      for (let c = 0; c < widthOf(pair) && terms.length > 0; c++) {
        tasks.push(sums[p]! + c * bytes, terms.length);
        for (const [a, b] of terms) tasks.push(a + Math.floor(c / across) * bytes, b + c % across * bytes);
      }
    });
    new Uint32Array(memory.buffer, free).set(tasks);
    (addProducts ?? kernel.addProducts)(free, free + 4 * tasks.length, bytes / 2);
  }
  const toLags = lagTransform(layout);
  return pairs.map((pair, p) => toLags(floats(sums[p]!, widthOf(pair))));
}

function lagTransform({ size, firstBin, bins, lags }: Layout): (spectra: Float32Array) => Float32Array {
  const end = Math.min(firstBin + bins, size / 2 + 1), length = 2 * lags + 1;
  const re = new Float32Array(end), im = new Float32Array(end), circular = new Float32Array(size);
  return (spectra) => {
    const count = spectra.length / (2 * bins), traces = new Float32Array(count * length);
    for (let c = 0; c < count; c++) {
      re.set(spectra.subarray(2 * c * bins).subarray(0, end - firstBin), firstBin);
      im.set(spectra.subarray((2 * c + 1) * bins).subarray(0, end - firstBin), firstBin);
      FOURIER.inverseReal({ re, im }, size, circular);
      traces.set(circular.subarray(size - lags), c * length);
      traces.set(circular.subarray(0, lags + 1), c * length + lags);
    }
    return traces;
  };
}
