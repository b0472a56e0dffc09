import { booleanPointInPolygon } from "@turf/boolean-point-in-polygon";
import { extent, range } from "d3-array";
import { LimitError } from "../errors.ts";
import type { Nodes } from "./lattice.ts";

/** Rings of longitude and latitude, the outer one first. */
export type Polygon = number[][][];

export interface Region {
  name: string;
  polygons: Polygon[];
}

export interface Group {
  name: string;
  /** Indices of nodes. */
  members: number[];
}

/** Edges tested against nodes: a few seconds' work. */
const MAX_TESTS = 500_000_000;

/** The nodes in each region. Regions may overlap, and edges are straight in longitude and latitude (RFC 7946). */
export function groupByRegion(regions: readonly Region[], { lon, lat }: Pick<Nodes, "lon" | "lat">): Group[] {
  let tests = 0;
  const spend = (more: number): void => {
    if ((tests += more) <= MAX_TESTS) return;
    throw new LimitError(
      "the regions have too many vertices for this many nodes: simplify them, or set a larger step",
    );
  };
  const all = range(lon.length);
  return regions.map(({ name, polygons }) => {
    const members = new Set<number>();
    for (const coordinates of polygons) {
      const [west, east] = extent(coordinates[0]!, ([x]) => x) as [number, number];
      const [south, north] = extent(coordinates[0]!, ([, y]) => y) as [number, number];
      const edges = coordinates.reduce((count, ring) => count + ring.length, 0);
      spend(all.length);
      for (const node of all) {
        if (lat[node]! < south || lat[node]! > north) continue;
        const x = lon[node]! + 360 * Math.ceil((west - lon[node]!) / 360);
        if (x > east) continue;
        spend(edges + 50);
        if (booleanPointInPolygon([x, lat[node]!], { type: "Polygon", coordinates })) members.add(node);
      }
    }
    return { name, members: [...members] };
  });
}
