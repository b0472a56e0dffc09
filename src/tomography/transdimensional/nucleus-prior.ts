import { bisectRight, cumsum, sum } from "d3-array";
import { positionOf, RADIANS, unitVector, type Vector } from "../../geo/sphere.ts";
import type { Random } from "../../numerics/random.ts";
import { nodeAt, nodePosition } from "../lattice.ts";
import type { Path } from "../paths.ts";
import type { Rays } from "../rays.ts";

/** The shares of nuclei that lie evenly, in proportion to the length of paths, and about the stations. */
const SHARES = [0.3, 0.4, 0.3] as const;

/** Where nuclei are expected: more densely where smaller cells can be resolved. It uses no measured value. */
export class NucleusPrior {
  /** For each pixel, by area. */
  readonly #density: Float64Array;
  readonly #cumulative: Float64Array;

  constructor(paths: readonly Path[], private readonly rays: Rays, private readonly random: Random) {
    const { nodes, pixelOf, lattice, lengths: { start, value: km } } = rays;
    const area = Float64Array.from(nodes, (node) => {
      const [south, north] = this.#heights(nodePosition(lattice, node)[1]);
      return north - south;
    });
    const length = area.map((_, pixel) =>
      km.subarray(start[pixel], start[pixel + 1]).reduce((a, b) => a + b, 0)
    );
    const ends = new Float64Array(nodes.length);
    for (
      const node of new Set(paths.flatMap(({ from, to }) => [nodeAt(lattice, from), nodeAt(lattice, to)]))
    ) {
      for (const row of [-1, 0, 1]) {
        for (const column of [-1, 0, 1]) {
          const pixel = pixelOf[node + row * lattice.columns + column] ?? -1;
          if (pixel >= 0) ends[pixel]!++;
        }
      }
    }
    const parts = [area, length, ends], totals = parts.map((part) => sum(part));
    const mass = area.map((_, pixel) => sum(SHARES, (share, i) => share * parts[i]![pixel]! / totals[i]!));
    this.#density = mass.map((value, pixel) => value / area[pixel]!);
    this.#cumulative = cumsum(mass);
  }

  draw(): { place: Vector; pixel: number } {
    const { random, rays: { lattice, nodes } } = this;
    const pixel = bisectRight(
      this.#cumulative,
      random.uniform(0, this.#cumulative.at(-1)!),
      0,
      nodes.length - 1,
    );
    const [lon, lat] = nodePosition(lattice, nodes[pixel]!);
    const height = random.uniform(...this.#heights(lat));
    return {
      place: unitVector(lon + lattice.step * random.uniform(-0.5, 0.5), Math.asin(height) / RADIANS),
      pixel,
    };
  }

  densityAt(place: Vector): number {
    return this.#density[this.rays.pixelOf[nodeAt(this.rays.lattice, positionOf(place))] ?? -1] ?? 0;
  }

  /** The sines of the latitudes of a pixel's edges. */
  #heights(lat: number): [number, number] {
    const half = this.rays.lattice.step / 2;
    return [Math.sin(Math.max(-90, lat - half) * RADIANS), Math.sin(Math.min(90, lat + half) * RADIANS)];
  }
}
