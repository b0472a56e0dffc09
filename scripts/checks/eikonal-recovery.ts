/** Known maps from synthetic travel-time fields: how well they come back, and whether the errors are honest. */
import { range } from "d3-array";
import { Random } from "../../src/numerics/random.ts";
import { fieldMap } from "../../src/tomography/eikonal/map.ts";
import { eikonal, helmholtz } from "../../src/tomography/eikonal/method.ts";
import type { Path } from "../../src/tomography/paths.ts";
import { focusedWave, jitteredArray, score } from "./synthetic-fields.ts";
import { timePath } from "./synthetic-paths.ts";

type Truth = (lon: number, lat: number) => number;

const random = new Random(Number(Deno.args[0] ?? 1)), stations = jitteredArray(12, 70, random);
const rows: Record<string, Record<string, number>> = {};

function record(name: string, ...scored: Parameters<typeof score>): void {
  rows[name] = Object.fromEntries(
    Object.entries(score(...scored)).map(([key, value]) => [key, +value.toFixed(4)]),
  );
}

const checkers = (km: number): Truth => (lon, lat) =>
  3.5 * (1 + 0.02 * Math.sin(Math.PI * (lon - 180) * 80 / km) * Math.sin(Math.PI * (lat - 44) * 111 / km));
const clocks = new Map(stations.map((station) => [station, random.normal(0, 0.3)]));
const NOISE_CASES: Record<string, { truth: Truth; percent?: number; spoil?(path: Path): number }> = {
  "uniform": { truth: () => 3.5 },
  "uniform, stations' delays": {
    truth: () => 3.5,
    spoil: ({ from, to }) => clocks.get(from)! + clocks.get(to)!,
  },
  "uniform, 5% slips": { truth: () => 3.5, spoil: () => random.uniform() < 0.05 ? 20 : 0 },
  "checkers of 400 km": { truth: checkers(400) },
  "checkers of 200 km": { truth: checkers(200) },
  "checkers of 100 km": { truth: checkers(100) },
  "400 km and anisotropic": { truth: checkers(400), percent: 2 },
};
for (const [name, { truth, percent = 0, spoil }] of Object.entries(NOISE_CASES)) {
  const paths = stations.flatMap((from, i) => stations.slice(i + 1).map((to) => ({ from, to })))
    .filter(() => random.uniform() < 0.7).map(({ from, to }) => {
      const path = timePath(
        from,
        to,
        (lon, lat, azimuth) => truth(lon, lat) / (1 - percent / 100 * Math.cos(2 * azimuth - Math.PI / 3)),
      );
      return { ...path, seconds: path.seconds + random.normal(0, 0.5) + (spoil?.(path) ?? 0) };
    });
  const { map } = fieldMap(eikonal.pose(paths, { period: 20 }));
  record(name, map, map.lattice, truth);
  if (percent === 0) continue;
  record("its cos 2ψ term, %", map.anisotropy![0]!, map.lattice, () => percent * Math.cos(Math.PI / 3));
  record("its sin 2ψ term, %", map.anisotropy![1]!, map.lattice, () => percent * Math.sin(Math.PI / 3));
}

const gains = stations.map(() => random.normal());
for (const [events, noise, gainSd] of [[1, 0, 0], [4, 0.2, 0], [40, 0.2, 0], [40, 0.2, 0.03]] as const) {
  const paths = range(events).flatMap((event) =>
    focusedWave(stations, { azimuth: 20 + 137.5 * event, period: 60, velocity: 3.9, side: 0.2 }).map((
      path,
      i,
    ) => ({
      ...path,
      seconds: path.seconds + random.normal(0, noise),
      amplitude: path.amplitude! * Math.exp(random.normal(0, noise / 10) + gainSd * gains[i]!),
    }))
  );
  for (const [name, method] of Object.entries({ eikonal, helmholtz })) {
    const { map } = fieldMap(method.pose(paths, { period: 60 }));
    record(
      `focusing, ${events} events${gainSd ? ", wrong gains" : ""}: ${name}`,
      map,
      map.lattice,
      () => 3.9,
    );
  }
}
console.table(rows);
