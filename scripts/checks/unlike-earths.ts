/** Earths that the spline prior does not hold, as layers, and synthetic data from them. */
import { readFileSync } from "node:fs";
import { gunzipSync } from "node:zlib";
import { group, range } from "d3-array";
import { readBytes, readPaths } from "../../src/formats/models/read.ts";
import { emptyLayers, type Layers } from "../../src/forward/layers.ts";
import { listDataSets } from "../../src/inversion/data-sets.ts";
import { createPredictor } from "../../src/inversion/predictor.ts";
import { brocherDensity, brocherVp } from "../../src/inversion/rock-scaling.ts";
import type { Random } from "../../src/numerics/random.ts";
import type { StationData } from "../../src/observations/station-data.ts";
import type { Posterior, Profile } from "../../src/posterior/posterior.ts";
import { profileMeans } from "../../src/posterior/profile-column.ts";
import { DATA } from "../bench/calibration.ts";
import { filteredNoise } from "./calibrate.ts";

export interface Earth {
  vs(km: number): number;
  /** Where they are absent, they follow Vs with a Vp/Vs of the Earth's own. */
  vp?(km: number): number;
  density?(km: number): number;
  /** Depths at which it has a step. */
  steps: number[];
}

export type Family = (random: Random) => Earth;

export const PHYSICS = { spherical: true, attenuation: false, reference_period: 1 };
const PERIODS = [6, 8, 10, 12, 14, 16, 18, 20, 24, 28, 32, 40, 50, 60, 70, 80];

export async function families(): Promise<Record<string, Family>> {
  const read = async (path: string): Promise<Posterior[]> =>
    (await readPaths([`${DATA}/models/${path}`])).stations;
  const shen = gunzipSync(readFileSync(`${DATA}/models/wus-shen-2013/profiles.txt.gz`)).toString().split(
    "\n",
  );
  const nodes = [...group(shen.slice(1, -1), (row) => row.split(" ", 2).join()).values()].filter((_, i) =>
    i % 7 === 0
  );
  const table = new TextEncoder().encode(["lon lat depth vs ignore", ...nodes.flat(), ""].join("\n"));
  return {
    Chai: published(await read("wus-camh-2015")),
    Shen: published((await readBytes(table, "shen.txt")).stations),
    Alaska: published(await read("alaska-feng-ritzwoller-2019/Vsv_mod.tar.gz")),
    sharp: (random) => {
      const [km, vs] = [random.uniform(0.5, 6), random.uniform(1.2, 2.6)];
      return basin(km, () => vs, random);
    },
    compacting: (random) => {
      const [km, top, deep, scale] = [
        random.uniform(1.5, 14),
        random.uniform(0.4, 1.2),
        random.uniform(2.8, 3.4),
        random.uniform(1.5, 5),
      ];
      return basin(km, (z) => deep - (deep - top) * Math.exp(-z / scale), random);
    },
  };
}

/** Any column on land. */
function published(stations: Posterior[]): Family {
  const at = (profile?: Profile) =>
    profile &&
    ((km: number) => profileMeans(profile, undefined, [Math.min(km, profile.depth.at(-1)! - 0.01)])[0]!);
  const land = stations.filter(({ profiles }) => at(profiles.vs)!(0.01)! > 0);
  return (random) => {
    const { vs, vp, density } = land[random.uint32() % land.length]!.profiles;
    return {
      vs: at(vs)!,
      vp: at(vp),
      density: at(density),
      steps: [...vs!.depth].filter((km, i, all) => km === all[i - 1]),
    };
  };
}

/** Over two or three constant layers of crust, and a mantle with a slow zone of any strength. */
function basin(basementKm: number, sediment: (km: number) => number, random: Random): Earth {
  const moho = Math.max(basementKm + 15, random.uniform(28, 48));
  const [first, second] = [random.uniform(0.25, 0.5), random.uniform(0.55, 0.85)].map((share) =>
    basementKm + share * (moho - basementKm)
  );
  const upper = random.uniform(3.3, 3.6),
    middle = upper + random.uniform(0, 0.25),
    lower = middle + random.uniform(0, 0.3);
  const [lid, slow, centre] = [random.uniform(4.35, 4.7), random.uniform(0, 0.3), random.uniform(90, 160)];
  const mantle = (km: number): number => lid - slow * Math.exp(-(((km - centre) / 45) ** 2));
  return {
    vs: (km) =>
      km < basementKm
        ? sediment(km)
        : km < first!
        ? upper
        : km < second!
        ? middle
        : km < moho
        ? lower
        : mantle(km),
    steps: [basementKm, first!, second!, moho],
  };
}

export function layersOf({ vs, vp, density, steps }: Earth, random: Random): Layers {
  const even = [
    ...range(0, 4, 0.2),
    ...range(4, 16, 0.5),
    ...range(16, 70, 1),
    ...range(70, 200, 5),
    ...range(200, 351, 25),
  ];
  const tops = [...new Set([...even, ...steps.filter((km) => km < 350)])].sort((a, b) => a - b);
  const layers = { ...emptyLayers(tops.length), count: tops.length };
  const [inSediment, inCrust, inMantle] = [
    random.uniform(0.9, 1.12),
    random.uniform(1.69, 1.83),
    random.uniform(1.73, 1.81),
  ];
  tops.forEach((top, i) => {
    const km = (top + (tops[i + 1] ?? top)) / 2, speed = vs(km);
    const scaled = speed < 2.8
      ? inSediment * brocherVp(speed)
      : speed * (speed < 4.15 && km < 70 ? inCrust : inMantle);
    layers.thickness[i] = 2 * (km - top);
    layers.vs[i] = speed;
    layers.vp[i] = vp?.(km) ?? scaled;
    layers.density[i] = density?.(km) ?? brocherDensity(layers.vp[i]!);
  });
  return layers;
}

/** Rayleigh phase velocity from 6 or 8 s, and perhaps a receiver function, with noise of the size that they state. */
export function observe(layers: Layers, hasReceiverFunction: boolean, random: Random): StationData {
  const periods = PERIODS.slice(random.uint32() % 2),
    [sd, traceSd] = [random.uniform(0.01, 0.02), random.uniform(0.01, 0.025)];
  const blank = (x: number[], sd: number) => ({ x, value: x.map(() => 1), sd: x.map(() => sd) });
  const times = range(151).map((i) => i / 10), curve = blank(periods, sd);
  const trace = { ...blank(times, traceSd), rayParameter: 0.06, gaussian: 2.5 };
  const exact = new Float64Array(periods.length + times.length);
  createPredictor(listDataSets({ rayleighPhase: curve, rf: [trace] }), PHYSICS)(layers, exact);
  curve.value = periods.map((_, i) => exact[i]! + sd * random.normal());
  trace.value = filteredNoise(times.length, 0.1, 2.5, random).map((noise, i) =>
    exact[periods.length + i]! + traceSd * noise
  );
  return { rayleighPhase: curve, ...hasReceiverFunction && { rf: [trace] } };
}
