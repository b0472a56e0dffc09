/**
 * The tuned receiver function. R / Z is causal when its denominator has no zero below the real frequency axis, as in
 * most realistic models. Then a short transform at damped frequencies gives the window, however long the model rings.
 * Otherwise damping gives a wrong trace, so the transform stays on the real axis and its ringing is unwrapped.
 */
import { type Layers, MAX_LAYERS } from "./layers.ts";
import { loadKernel } from "../numerics/load-kernel.ts";
import { createPlainReceiverFunctionSolver } from "./receiver-plain.ts";
import { unwrapPoles } from "./receiver-poles.ts";
import { rayTravels, waterLayers } from "./receiver-ratio.ts";
import type { ReceiverFunctionRequest, ReceiverFunctionSolver } from "./solvers.ts";

/** See kernels/receiver.entry.ts. */
interface Kernel {
  MODEL: WebAssembly.Global;
  SPECTRUM: WebAssembly.Global;
  TRACE: WebAssembly.Global;
  MAX_SAMPLES: WebAssembly.Global;
  MAX_FREQUENCIES: WebAssembly.Global;
  prepare(count: number, water: number, rayParameter: number): number;
  spectrum(vectors: number, period: number, damping: number, horizon: number): void;
  refine(vectors: number, period: number): void;
  spread(vectors: number, limit: number): number;
  roughness(vectors: number): number;
  neverWinds(vectors: number): number;
  transform(
    vectors: number,
    size: number,
    period: number,
    damping: number,
    gaussian: number,
    start: number,
  ): void;
  extract(size: number, count: number, first: number, stride: number, gain: number, growth: number): number;
}

/** What wraps around a damped transform is cut by exp(-DECAY). */
const DECAY = 11.5;
/** Undoing the damping magnifies rounding, so the window ends within this share of the period. */
const USABLE = 0.55;
/** The band is where the Gaussian, so magnified, exceeds exp(-BAND). */
const BAND = 12;
/** The quick tests of causality, which sample the denominator coarsely and so ask that it keep well away from 0. */
const PROBE = { period: 24, farthest: 0.7, spread: 0.3, roughness: 1 };

/** Solving leaves no state behind, so all the solvers of a thread share one instance. */
let shared: ReturnType<typeof loadKernel<Kernel>> | undefined;

export function createKernelReceiverFunctionSolver(request: ReceiverFunctionRequest): ReceiverFunctionSolver {
  const kernel = shared ??= loadKernel<Kernel>("receiver");
  const { rayParameter, gaussian, start, step, count } = request;
  const plain = createPlainReceiverFunctionSolver(request), { radial } = plain;
  const end = Math.max(0, start + step * (count - 1)), pulse = 4 / gaussian;
  const maxSize: number = kernel.MAX_SAMPLES.value, maxVectors = kernel.MAX_FREQUENCIES.value / 4;

  const sizeFor = (period: number): number =>
    1 << Math.min(30, 32 - Math.clz32(Math.min(2 ** 30, Math.max(15, period / step))));
  const vectorsFor = (period: number, gain: number): number =>
    Math.ceil(gaussian * Math.sqrt(BAND + gain) * period / (4 * Math.PI) + 0.25);
  // Three or five interleaved transforms give lengths between the powers of two.
  const shortest = Math.max(end / USABLE, end + 2 * pulse, count * step, -2 * start);
  const [short] = [1, 3, 5].map((combs) => ({ combs, size: sizeFor(shortest / combs) }))
    .sort((a, b) => a.combs * a.size - b.combs * b.size) as [{ combs: number; size: number }];
  const reach = Math.max(Math.abs(start), count * step, end) + pulse;
  if (count > maxSize || 2 * short.size > maxSize) return plain;

  const model = new Float64Array(kernel.memory.buffer, kernel.MODEL.value, 4 * MAX_LAYERS);
  const trace = new Float64Array(kernel.memory.buffer, kernel.TRACE.value, count);
  const spectrum = new Float32Array(kernel.memory.buffer, kernel.SPECTRUM.value, 16 * maxVectors);

  function damped(size: number, combs: number, horizon: number): boolean {
    const period = size * combs * step, damping = DECAY / period, vectors = vectorsFor(period, damping * end);
    if (vectors > maxVectors) return false;
    kernel.spectrum(vectors, period, damping, horizon);
    const growth = Math.exp(damping * step * combs);
    for (let comb = 0; comb < combs; comb++) {
      const first = start + comb * step, samples = Math.ceil((count - comb) / combs);
      kernel.transform(vectors, size, period, damping, gaussian, first);
      if (!kernel.extract(size, samples, comb, combs, Math.exp(damping * first), growth)) return false;
    }
    return true;
  }

  /** False where the kernel has no room, or its precision fails. */
  function solveInKernel(layers: Layers, riseTime: number): boolean {
    // The denominator lasts twice the rise time. Counting its turns takes 3 samples a cycle, and finding its zeros 12.
    const resolved = 6 * riseTime,
      longest = Math.max(24 * riseTime, 6 * reach);
    let size = sizeFor(Math.max(PROBE.period, 2.5 * PROBE.period / gaussian, riseTime / 2));
    // A pole just past the band would still matter, since damping on its wrong side magnifies it.
    let vectors = vectorsFor(size * step, 2);
    if (vectors > maxVectors) return false;
    kernel.spectrum(vectors, size * step, 0, Infinity);
    // Nothing in a causal trace depends on layers whose Ps conversion is yet to come.
    const horizon = end + pulse;
    if (kernel.spread(vectors, PROBE.farthest) < PROBE.spread) {
      return damped(short.size, short.combs, horizon);
    }
    for (; size <= maxSize; size *= 2, vectors *= 2) {
      if (kernel.neverWinds(vectors)) {
        if (kernel.roughness(vectors) < PROBE.roughness) return damped(short.size, short.combs, horizon);
        // Sharp resonances need more room for error.
        if (size * step >= resolved) return damped(2 * short.size, short.combs, horizon);
      }
      if (size * step >= longest) return twoSided(layers, size, vectors);
      if (2 * vectors > maxVectors) break;
      kernel.refine(vectors, size * step);
    }
    return false;
  }

  function twoSided(layers: Layers, size: number, vectors: number): boolean {
    const period = size * step;
    if (layers.vs[0] === 0) {
      // The water's resonances are poles on the axis itself, which only damping avoids.
      if (!damped(size, 1, Infinity)) return false;
      const damping = DECAY / period;
      unwrapPoles(spectrum, 4 * vectorsFor(period, damping * end), period, damping, layers, request, trace);
    } else {
      kernel.transform(vectors, size, period, 0, gaussian, start);
      if (!kernel.extract(size, count, 0, 1, 1, 1)) return false;
      unwrapPoles(spectrum, 4 * vectors, period, 0, layers, request, trace);
    }
    return Number.isFinite(trace[0]);
  }

  return {
    radial,
    solve(layers: Layers): boolean {
      if (!rayTravels(layers, rayParameter)) return false;
      const water = waterLayers(layers);
      if (water > 1 || layers.count > MAX_LAYERS) return plain.solve(layers);
      for (let i = 0; i < layers.count; i++) {
        model[i] = layers.thickness[i]!;
        model[MAX_LAYERS + i] = layers.vp[i]!;
        model[2 * MAX_LAYERS + i] = layers.vs[i]!;
        model[3 * MAX_LAYERS + i] = layers.density[i]!;
      }
      if (!solveInKernel(layers, kernel.prepare(layers.count, water, rayParameter))) {
        return plain.solve(layers);
      }
      radial.set(trace);
      return true;
    },
  };
}
