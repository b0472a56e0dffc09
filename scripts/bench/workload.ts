/** Queries over the synthetic array, all different, so that no answer comes from a cache of answers. */
import { destination } from "@turf/turf";
import { quantile } from "d3-array";
import { arraySites } from "../../src/workflows/demo/sites.ts";
import type { Position } from "../../src/geo/bounds.ts";
import { Random } from "../../src/numerics/random.ts";
import type { Figure } from "./benchmark.ts";

export function places(count: number): Position[] {
  const random = new Random(1, "places");
  const sites = arraySites();
  return Array.from({ length: count }, () => {
    const { lon, lat } = sites[Math.floor(random.uniform(0, sites.length))]!;
    return [lon + random.uniform(-0.3, 0.3), lat + random.uniform(-0.3, 0.3)];
  });
}

/** Lines of 1,000 km that stay inside the array. */
export function lines(count: number): Position[][] {
  const random = new Random(1, "lines");
  return Array.from({ length: count }, () => {
    const middle = [random.uniform(-113, -86), random.uniform(36, 42)];
    const bearing = random.uniform(0, 180);
    return [bearing, bearing - 180].map((way) =>
      destination(middle, 500, way).geometry.coordinates as Position
    );
  });
}

/** The median and the 95th percentile, over every case from the first, with no warming up. */
export async function latency<T>(
  name: string,
  cases: T[],
  run: (item: T) => unknown,
  target?: number,
): Promise<Figure[]> {
  const times: number[] = [];
  for (const item of cases) {
    const start = performance.now();
    await run(item);
    times.push(performance.now() - start);
  }
  return [
    { name: `${name}, median`, value: quantile(times, 0.5)!, unit: "ms", target },
    { name: `${name}, 95th percentile`, value: quantile(times, 0.95)!, unit: "ms" },
  ];
}
