/** The dispersion that each node's own column would give. Olugboji et al. (2017), section 4.6. */
import { createDispersionSolver } from "../forward/dispersion.ts";
import { emptyLayers } from "../forward/layers.ts";

export const MAP_KINDS = ["rayleigh-phase", "rayleigh-group", "love-phase", "love-group"] as const;
export type MapKind = typeof MAP_KINDS[number];

/** What a stack holds for each layer in turn. */
export const STACK_FIELDS = ["thickness", "vp", "vs", "density", "lossP", "lossS"] as const;

export interface Prediction {
  kind: MapKind;
  periods: number[];
  referencePeriod?: number;
  isFlat?: boolean;
  /** One a node; null where it is left out. */
  stacks: (Float32Array | null)[];
}

/** `[period][node]`. NaN where there is no trapped mode. */
export function predictMaps(
  { kind, periods, referencePeriod, isFlat, stacks }: Prediction,
  onNode?: (done: number) => void,
): Float32Array {
  const group = kind.endsWith("group");
  const wave = kind.startsWith("love") ? "love" : "rayleigh";
  const solver = createDispersionSolver({ wave, periods, group, spherical: !isFlat, referencePeriod });
  const layers = emptyLayers();
  const maps = new Float32Array(periods.length * stacks.length).fill(NaN);
  stacks.forEach((stack, node) => {
    if (node % 256 === 0) onNode?.(node);
    if (!stack) return;
    const width = STACK_FIELDS.length;
    layers.count = stack.length / width;
    stack.forEach((value, i) => layers[STACK_FIELDS[i % width]!][Math.floor(i / width)] = value);
    solver.solve(layers);
    (group ? solver.group : solver.phase).forEach((speed, k) => maps[k * stacks.length + node] = speed);
  });
  return maps;
}
