/** Writes the synthetic noise as a user's own would be: miniSEED and a station list, with a run file and the truth. */
import { Buffer } from "node:buffer";
import { mkdir, readdir, readFile, rename, writeFile } from "node:fs/promises";
import { join } from "node:path";
import { InputError } from "../../errors.ts";
import { writeMiniseed } from "../../formats/waveforms/write-miniseed.ts";
import { Random } from "../../numerics/random.ts";
import type { Site } from "../../observations/correlation.ts";
import { codesOf, DAY_SECONDS, timeText } from "../../observations/records/record.ts";
import { noiseField } from "../../observations/synthetic/noise.ts";
import { RIFT, riftCurves, riftStations, riftSurfaces, shareAt } from "../../observations/synthetic/rift.ts";

export interface NoiseOptions {
  stations?: number;
  days?: number;
  spacingKm?: number;
  seed?: number;
  /** Leaves out the horizontals. */
  vertical?: boolean;
  onProgress?(done: number, total: number): void;
}

export interface WrittenNoise {
  stations: Site[];
  days: number;
  /** The days that were not there already. */
  added: number;
}

const FIRST_DAY = Date.UTC(2020, 0, 1) / 1000;
const PERIODS = [6, 8, 10, 12, 14, 16, 18, 20, 22, 25, 30, 35, 40];

const RUN_FILE = `# From synthetic noise to a model: lithoscope invert rift run.toml
title = "A rift, from synthetic noise"
synthetic = true

[correlate]
records = "records"
stations = "stations.csv"
max_lag = 1000
substacks = 1 # to save disk. With real records, leave this out

[dispersion]
waves = ["rayleigh", "love"]

[prior]
moho = [20, 55]
attenuation = false # this noise was made without Q
`;

/** A day depends only on its date and the array, so asking for more days adds to a folder. */
export async function writeSyntheticNoise(folder: string, options: NoiseOptions = {}): Promise<WrittenNoise> {
  const { stations: count = 36, days = 12, spacingKm = 70, seed = 1, vertical = false } = options;
  const ranges = [["stations", count, 2, 400], ["days", days, 1, 1000], [
    "spacing",
    spacingKm,
    10,
    200,
  ]] as const;
  for (const [parameter, value, least, most] of ranges) {
    if (value >= least && value <= most) continue;
    throw new InputError(`${parameter} must be from ${least} to ${most}, not ${value}`, { parameter });
  }
  const stations = riftStations(count, spacingKm, new Random(seed, "stations"));
  const components = vertical ? ["Z"] as const : ["Z", "N", "E"] as const;
  const list = [
    `# Synthetic stations, recording ${components.join("")} with seed ${seed}`,
    "network,station,lon,lat",
    ...stations.map(({ id, lon, lat }) => `${id.replace(".", ",")},${lon},${lat}`),
    "",
  ].join("\n");
  const records = join(folder, "records"), listFile = join(folder, "stations.csv");
  const held = await readdir(folder).catch((): string[] => []);
  if (held.length > 0 && await readFile(listFile, "utf8").catch(() => "") !== list) {
    throw new InputError("holds other files, or the noise of another array. Give an empty folder", {
      file: folder,
    });
  }
  await mkdir(records, { recursive: true });
  await writeFile(listFile, list);
  await writeFile(join(folder, "truth.csv"), truthTable(stations));
  if (!held.includes("run.toml")) await writeFile(join(folder, "run.toml"), RUN_FILE);

  const present = new Set(await readdir(records)), dayOf = noiseField(stations);
  let added = 0;
  for (let day = 0; day < days; day++) {
    const start = FIRST_DAY + day * DAY_SECONDS, name = `synthetic-${timeText(start).slice(0, 10)}.mseed`;
    if (present.has(name)) continue;
    const pieces = dayOf(new Random(seed, `day ${day}`)).flatMap((motion, i) =>
      components.map((each) => writeMiniseed(codesOf(`${stations[i]!.id}..LH${each}`), start, motion[each]))
    );
    const partial = join(records, ".partial");
    await writeFile(partial, Buffer.concat([...pieces]));
    await rename(partial, join(records, name));
    added++;
    options.onProgress?.(day + 1, days);
  }
  return { stations, days, added };
}

function truthTable(stations: Site[]): string {
  const { percent, fastAzimuth } = RIFT.anisotropy;
  const rows = stations.flatMap((site) => {
    const share = shareAt(site), { sedimentKm, mohoKm } = riftSurfaces(share);
    const { rayleigh, love, hv } = riftCurves(share, PERIODS);
    const place = [site.id, site.lon, site.lat, sedimentKm.toFixed(2), mohoKm.toFixed(1)];
    return PERIODS.map((
      period,
      i,
    ) => [...place, period, ...[rayleigh, love, hv].map((of) => of[i]!.toFixed(4))]);
  });
  return [
    `# The truth under the synthetic noise. Rayleigh waves are ${percent}% faster than this towards ${fastAzimuth} degrees.`,
    "station,lon,lat,sediment,moho,period,rayleigh_phase,love_phase,hv",
    ...rows.map((row) => row.join()),
    "",
  ].join("\n");
}
