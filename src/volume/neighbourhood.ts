import type { Position } from "../geo/bounds.ts";
import { RADIANS } from "../geo/sphere.ts";
import { type Distances, Grain } from "./grain.ts";

/** The sites around one place, nearest first. Its methods index them by rank, and measure in station spacings. */
export class Neighbourhood implements Distances {
  readonly count: number;
  #separations?: Float64Array;
  #grain?: Grain;

  constructor(
    readonly place: Position,
    readonly sites: Int32Array,
    /** From the place, on the unit sphere. */
    readonly chord: Float64Array,
    private readonly vectors: Float64Array,
    private readonly spacingsPerRadius: number,
  ) {
    this.count = sites.length;
  }

  distance(i: number): number {
    return this.chord[i]! * this.spacingsPerRadius;
  }

  get separations(): Float64Array {
    if (this.#separations) return this.#separations;
    const { count, sites, vectors } = this;
    const separations = new Float64Array(count * count);
    for (let i = 1; i < count; i++) {
      const a = 3 * sites[i]!;
      for (let j = 0; j < i; j++) {
        const b = 3 * sites[j]!;
        const x = vectors[a]! - vectors[b]!;
        const y = vectors[a + 1]! - vectors[b + 1]!;
        const z = vectors[a + 2]! - vectors[b + 2]!;
        separations[i * count + j] = Math.sqrt(x * x + y * y + z * z) * this.spacingsPerRadius;
      }
    }
    return this.#separations = separations;
  }

  get grain(): Grain {
    return this.#grain ??= new Grain(this.project([...this.sites.keys()]), this.chord);
  }

  /** East and north of the place. The projection is stereographic, which keeps circles and so Delaunay triangles. */
  project(members: readonly number[]): [number, number][] {
    const [lon, lat] = [this.place[0] * RADIANS, this.place[1] * RADIANS];
    const [sinLon, cosLon, sinLat, cosLat] = [Math.sin(lon), Math.cos(lon), Math.sin(lat), Math.cos(lat)];
    return members.map((member) => {
      const at = 3 * this.sites[member]!;
      const [x, y, z] = [this.vectors[at]!, this.vectors[at + 1]!, this.vectors[at + 2]!];
      const outward = x * cosLon + y * sinLon;
      const scale = 2 * this.spacingsPerRadius / Math.max(1e-6, 1 + outward * cosLat + z * sinLat);
      return [scale * (y * cosLon - x * sinLon), scale * (z * cosLat - outward * sinLat)];
    });
  }
}
