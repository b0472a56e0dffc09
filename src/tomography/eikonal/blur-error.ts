import { KM_PER_DEGREE, RADIANS } from "../../geo/sphere.ts";
import { type Lattice, nodePosition } from "../lattice.ts";
import type { Plane } from "../velocity-map.ts";

/** Blurring again takes less from a map than the first blur took from the Earth: 2/3 as much of a feature that lost a third. */
const REGAIN = 1.5;
/** Nodes to sample along a radius, at most. */
const SAMPLES = 8;

/**
 * Adds to a plane's errors what the fits have smoothed away. A fit's gradient is the true one averaged with the
 * weight (1 − r²)⁴, so averaging the map in the same way again shows how much that changes it.
 */
export function addBlurError({ mean, sd }: Plane, lattice: Lattice, radiiKm: Float32Array): void {
  const { columns, rows, step } = lattice, rowKm = step * KM_PER_DEGREE;
  mean.forEach((own, node) => {
    if (Number.isNaN(own)) return;
    const column = node % columns, row = (node - column) / columns;
    const tall = radiiKm[node]! / rowKm;
    const wide = tall / Math.max(0.02, Math.cos(nodePosition(lattice, node)[1] * RADIANS));
    const strideX = Math.ceil(wide / SAMPLES), strideY = Math.ceil(tall / SAMPLES);
    let total = 0, weights = 0;
    for (let j = -SAMPLES * strideY; j <= SAMPLES * strideY; j += strideY) {
      if (row + j < 0 || row + j >= rows) continue;
      for (let i = -SAMPLES * strideX; i <= SAMPLES * strideX; i += strideX) {
        const taper = 1 - (i / wide) ** 2 - (j / tall) ** 2;
        if (taper <= 0 || column + i < 0 || column + i >= columns) continue;
        const value = mean[node + j * columns + i]!, weight = (taper * taper) ** 2;
        if (Number.isNaN(value)) continue;
        total += weight * value;
        weights += weight;
      }
    }
    sd![node] = Math.hypot(sd![node]!, REGAIN * (total / weights - own));
  });
}
