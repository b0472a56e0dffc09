/** The Moho and the sediment of one layered model, which has no parameter for either. */
import type { Layers } from "../../forward/layers.ts";
import { voigtVs } from "./voigt.ts";

const MAYBE_MANTLE = 4, SURELY_MANTLE = 4.3, MANTLE_KM = 10, JUMP_KM = 3, DEEPEST_KM = 100;
const BASEMENT_VS = 2.9;

/**
 * The interface with the largest rise of Vs, from the 3 km above to the 3 km below, among those over 10 km that average
 * 4.0 km/s or more. The search ends at 100 km, or on entering rock of 4.3 km/s. NaN where there is none.
 */
export function pickMoho(layers: Layers): number {
  const floor = layers.vs[0] === 0 ? layers.thickness[0]! : 0;
  let moho = NaN, largest = 0;
  for (let i = 1, depth = layers.thickness[0]!; i < layers.count; depth += layers.thickness[i++]!) {
    if (depth > DEEPEST_KM) break;
    const vs = voigtVs(layers, i);
    if (depth === floor || vs <= voigtVs(layers, i - 1) + 1e-9) continue;
    const under = meanVs(layers, depth, depth + MANTLE_KM);
    if (under < MAYBE_MANTLE) continue;
    const rise = meanVs(layers, depth, depth + JUMP_KM) -
      meanVs(layers, Math.max(depth - JUMP_KM, floor), depth);
    if (rise > largest) [moho, largest] = [depth, rise];
    if (Math.min(vs, under) >= SURELY_MANTLE) break;
  }
  return moho;
}

/** How many layers lie above an interface at this depth. None for NaN. */
export function countAbove({ thickness }: Layers, depth: number): number {
  let count = 0;
  for (let top = 0; top < depth;) top += thickness[count++]!;
  return count;
}

/** The thickness of rock above the first layer of 2.9 km/s or more. */
export function pickSediment(layers: Layers): number {
  let thickness = 0;
  for (let i = 0; i < layers.count && voigtVs(layers, i) < BASEMENT_VS; i++) {
    if (layers.vs[i]! > 0) thickness += layers.thickness[i]!;
  }
  return thickness;
}

function meanVs(layers: Layers, from: number, to: number): number {
  let sum = 0;
  for (let i = 0, top = 0; i < layers.count && top < to; top += layers.thickness[i++]!) {
    const bottom = i + 1 < layers.count ? top + layers.thickness[i]! : Infinity;
    if (bottom > from) sum += voigtVs(layers, i) * (Math.min(bottom, to) - Math.max(top, from));
  }
  return sum / (to - from);
}
