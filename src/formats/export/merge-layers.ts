/** Fewer layers that predict the same waves. */
import { minIndex, sum } from "d3-array";

export const PROPERTIES = ["vs", "vp", "density", "shearLoss", "pLoss", "bulkLoss"] as const;
/** A relative change between neighbours that counts as a discontinuity, though the model marks none. */
const SHARP_STEP = 0.01;
const RELUCTANCE = 1e6;

export function averageLayers(group: ProfileLayer[]): ProfileLayer {
  const thicknessKm = sum(group, (layer) => layer.thicknessKm);
  const mean = { ...group[0]!, thicknessKm };
  for (const name of PROPERTIES) {
    mean[name] = group.reduce((total, layer) => total + layer[name] * layer.thicknessKm / thicknessKm, 0);
  }
  return mean;
}

/**
 * Averages neighbours, the cheapest pair first, until `most` layers are left. Averaging keeps the integral of each
 * property and moves its first moment by the contrast times both thicknesses. A surface wave that reaches depth z
 * has a kernel whose slope goes as 1/z², so that sets the cost. `isJump` marks layers that start at a discontinuity.
 */
export function mergeLayers(layers: ProfileLayer[], isJump: boolean[], most: number): ProfileLayer[] {
  let depth = 0;
  const stack = layers.map((layer, i) => {
    const topKm = (depth += layer.thicknessKm) - layer.thicknessKm;
    const isSharp = i > 0 && contrast(layers[i - 1]!, layer) > SHARP_STEP;
    return { layer, topKm, weight: RELUCTANCE ** (Number(isJump[i]) + Number(isSharp)) };
  });
  const costAt = (i: number): number => {
    const [above, below] = [stack[i - 1]?.layer, stack[i]];
    if (!above || !below) return Infinity;
    const { layer, topKm, weight } = below;
    return weight * contrast(above, layer) * above.thicknessKm * layer.thicknessKm / topKm ** 2;
  };
  const costs = stack.map((_, i) => costAt(i));
  while (stack.length > most) {
    const i = minIndex(costs);
    stack[i - 1]!.layer = averageLayers([stack[i - 1]!.layer, stack.splice(i, 1)[0]!.layer]);
    costs.splice(i, 1);
    for (const next of [i - 1, i]) if (next < costs.length) costs[next] = costAt(next);
  }
  return stack.map(({ layer }) => layer);
}

function contrast(a: ProfileLayer, b: ProfileLayer): number {
  return Math.max(
    ...(["vs", "vp", "density"] as const).map((name) => Math.abs(Math.log(a[name] / b[name])) || 0),
  );
}

/** Vp, density and the inverse Qs are NaN where the model has none. */
export interface ProfileLayer {
  thicknessKm: number;
  vs: number;
  vp: number;
  density: number;
  /** 1/Q of shear, of P waves, and of compression. */
  shearLoss: number;
  pLoss: number;
  bulkLoss: number;
}
