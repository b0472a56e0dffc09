import { group } from "d3-array";
import { unitVector, type Vector } from "../../geo/sphere.ts";
import { nodePosition } from "../lattice.ts";
import type { Rays } from "../rays.ts";

/** Pixels along the side of a tile. */
const TILE = 6;

/**
 * Voronoi cells on the sphere, as each pixel's nearest nucleus. A change is first planned, which lists the pixels
 * that it touches and alters nothing, and may then be carried out. Distances are squared chords.
 */
export class Voronoi {
  count = 0;
  readonly owner: Int32Array;
  /** The plan: its first `planned` entries are pixels, and the cells that they would then be in. */
  planned = 0;
  readonly pixels: Int32Array;
  readonly owners: Int32Array;
  readonly #distances: Float64Array;
  readonly #nuclei: Float64Array;
  readonly #places: Float64Array;
  readonly #distance: Float64Array;
  readonly #tiles: Int32Array[];
  readonly #tileOf: Int32Array;
  readonly #centres: Float64Array;
  readonly #radius: Float64Array;
  /** No nucleus further than this from a tile's centre has, or would win, any of its pixels. */
  readonly #reach: Float64Array;
  readonly #rivals: Int32Array;

  constructor({ nodes, lattice }: Pick<Rays, "nodes" | "lattice">, capacity: number) {
    const { length } = nodes, { columns } = lattice;
    this.owner = new Int32Array(length).fill(-1);
    this.pixels = new Int32Array(length);
    this.owners = new Int32Array(length);
    this.#distances = new Float64Array(length);
    this.#distance = new Float64Array(length).fill(Infinity);
    this.#nuclei = new Float64Array(3 * capacity);
    this.#rivals = new Int32Array(capacity);
    const places = [...nodes].map((node) => unitVector(...nodePosition(lattice, node)));
    this.#places = Float64Array.from(places.flat());
    const key = (node: number): number =>
      Math.floor(node / columns / TILE) * columns + Math.floor(node % columns / TILE);
    this.#tiles = [...group(nodes.keys(), (pixel) => key(nodes[pixel]!)).values()].map((pixels) =>
      Int32Array.from(pixels)
    );
    this.#tileOf = new Int32Array(length);
    this.#centres = new Float64Array(3 * this.#tiles.length);
    this.#radius = new Float64Array(this.#tiles.length);
    this.#reach = new Float64Array(this.#tiles.length).fill(Infinity);
    this.#tiles.forEach((pixels, tile) => {
      for (const pixel of pixels) {
        this.#tileOf[pixel] = tile;
        places[pixel]!.forEach((x, axis) => this.#centres[3 * tile + axis]! += x / pixels.length);
      }
      const chords = [...pixels].map((pixel) => Math.sqrt(apart(this.#centres, tile, ...places[pixel]!)));
      this.#radius[tile] = Math.max(...chords) + 1e-12;
    });
  }

  nucleus(cell: number): Vector {
    return [this.#nuclei[3 * cell]!, this.#nuclei[3 * cell + 1]!, this.#nuclei[3 * cell + 2]!];
  }

  /** Lists a cell's pixels. */
  planCell(cell: number): void {
    const [x, y, z] = this.nucleus(cell), { owner, pixels, owners } = this;
    const tiles = this.#tiles, centres = this.#centres, reach = this.#reach;
    let planned = 0;
    for (let tile = 0; tile < tiles.length; tile++) {
      if (apart(centres, tile, x, y, z) > reach[tile]!) continue;
      const members = tiles[tile]!;
      for (let i = 0; i < members.length; i++) {
        if (owner[members[i]!] !== cell) continue;
        pixels[planned] = members[i]!;
        owners[planned++] = cell;
      }
    }
    this.planned = planned;
  }

  planBirth(place: Vector): void {
    this.planned = 0;
    this.#capture(this.count, place);
  }

  planDeath(cell: number): void {
    this.planCell(cell);
    const { pixels, planned, count } = this, [x, y, z] = this.nucleus(cell);
    if (planned === 0) return;
    const nuclei = this.#nuclei, rivals = this.#rivals;
    let extent = 0, nearest = Infinity, limit = Infinity, found = 0;
    for (let i = 0; i < planned; i++) extent = Math.max(extent, this.#distance[pixels[i]!]!);
    // By the triangle inequality, an heir is within twice the cell's extent plus the way to its nearest neighbour.
    for (let other = 0; other < count; other++) {
      const distance = apart(nuclei, other, x, y, z);
      if (distance > limit || other === cell) continue;
      rivals[found++] = other;
      if (distance >= nearest) continue;
      nearest = distance;
      limit = (2 * Math.sqrt(extent) + Math.sqrt(nearest) + 1e-12) ** 2;
    }
    let kept = 0;
    for (let k = 0; k < found; k++) {
      if (apart(nuclei, rivals[k]!, x, y, z) <= limit) rivals[kept++] = rivals[k]!;
    }
    this.#bequeath(kept);
  }

  planMove(cell: number, place: Vector): void {
    this.planDeath(cell);
    const [x, y, z] = place;
    for (let i = 0; i < this.planned; i++) {
      const distance = apart(this.#places, this.pixels[i]!, x, y, z);
      if (distance >= this.#distances[i]!) continue;
      this.owners[i] = cell;
      this.#distances[i] = distance;
    }
    this.#capture(cell, place);
  }

  /** Carries out a planned move, or a planned birth if `cell` is `count`. */
  place(cell: number, place: Vector): void {
    this.#nuclei.set(place, 3 * cell);
    if (cell === this.count) this.count++;
    this.#carryOut();
  }

  /** Carries out a planned death. The last cell takes the number of the dead one. */
  remove(cell: number): void {
    this.#carryOut();
    const last = --this.count;
    if (cell === last) return;
    this.planCell(last);
    for (let i = 0; i < this.planned; i++) this.owner[this.pixels[i]!] = cell;
    this.#nuclei.copyWithin(3 * cell, 3 * last, 3 * last + 3);
  }

  /** Gives each planned pixel to the nearest of the first `kept` rivals. */
  #bequeath(kept: number): void {
    const { pixels, owners, planned } = this, distances = this.#distances;
    const nuclei = this.#nuclei, places = this.#places, rivals = this.#rivals;
    for (let i = 0; i < planned; i++) {
      const at = 3 * pixels[i]!, x = places[at]!, y = places[at + 1]!, z = places[at + 2]!;
      let least = Infinity, heir = -1;
      for (let k = 0; k < kept; k++) {
        const rival = rivals[k]!, distance = apart(nuclei, rival, x, y, z);
        if (distance >= least) continue;
        least = distance;
        heir = rival;
      }
      owners[i] = heir;
      distances[i] = least;
    }
  }

  /** Adds to the plan the pixels that `cell` would win from others. */
  #capture(cell: number, [x, y, z]: Vector): void {
    const tiles = this.#tiles, centres = this.#centres, reach = this.#reach;
    const places = this.#places, held = this.#distance;
    for (let tile = 0; tile < tiles.length; tile++) {
      if (apart(centres, tile, x, y, z) > reach[tile]!) continue;
      const members = tiles[tile]!;
      for (let i = 0; i < members.length; i++) {
        const pixel = members[i]!, distance = apart(places, pixel, x, y, z);
        if (distance >= held[pixel]! || this.owner[pixel] === cell) continue;
        this.pixels[this.planned] = pixel;
        this.owners[this.planned] = cell;
        this.#distances[this.planned++] = distance;
      }
    }
  }

  #carryOut(): void {
    const { pixels, planned } = this, distance = this.#distance;
    for (let i = 0; i < planned; i++) {
      this.owner[pixels[i]!] = this.owners[i]!;
      distance[pixels[i]!] = this.#distances[i]!;
    }
    for (let i = 0, last = -1; i < planned; i++) {
      const tile = this.#tileOf[pixels[i]!]!;
      if (tile === last) continue;
      last = tile;
      const members = this.#tiles[tile]!;
      let furthest = 0;
      for (let k = 0; k < members.length; k++) furthest = Math.max(furthest, distance[members[k]!]!);
      this.#reach[tile] = (this.#radius[tile]! + Math.sqrt(furthest)) ** 2;
    }
  }
}

function apart(points: Float64Array, index: number, x: number, y: number, z: number): number {
  const dx = points[3 * index]! - x, dy = points[3 * index + 1]! - y, dz = points[3 * index + 2]! - z;
  return dx * dx + dy * dy + dz * dz;
}
