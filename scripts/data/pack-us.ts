/** Writes data/us.bundle from the stations that invert-us.ts has made. Usage: pack-us.ts <folder of the stations> */
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { sum } from "d3-array";
import { readRunFile } from "../../src/formats/observations/run-file.ts";
import type { InversionReport } from "../../src/posterior/report.ts";
import { packBundle } from "../../src/workflows/demo/bundle.ts";
import type { SplineStation } from "../../src/workflows/demo/spline-station.ts";
import { US_BUNDLE } from "../../src/workflows/demo/us.ts";

const MOST_BYTES = 12_000_000;
const NO_DATA = { x: [], value: [], sd: [], predicted: { lower: [], median: [], upper: [] } };

/** The observations belong to their authors, so only how well they were fitted is kept. */
function withoutData({ fits, hk, ...report }: InversionReport): InversionReport {
  return JSON.parse(
    JSON.stringify({
      ...report,
      fits: Object.fromEntries(Object.entries(fits).map(([name, fit]) => [name, { ...fit, ...NO_DATA }])),
      hk: hk && { ...hk, ...NO_DATA },
    }),
    (_, value) =>
      typeof value === "number" && !Number.isInteger(value) ? Number(value.toPrecision(4)) : value,
  );
}

const folder = Deno.args[0]!;
const runs = readdirSync(folder).filter((name) => name.endsWith(".json")).sort().map((name) =>
  JSON.parse(readFileSync(join(folder, name), "utf8")) as {
    cpuSeconds: number;
    station: SplineStation;
  }
);
const runFile = new URL("us.toml", US_BUNDLE);
const { title, credit } = readRunFile(readFileSync(runFile, "utf8"), runFile.pathname);
const stations = runs.map(({ station }) => ({ ...station, inversion: withoutData(station.inversion) }));
const bundle = packBundle({ title: title!, credit: credit!, stations });
if (bundle.length > MOST_BYTES) {
  throw new Error(`${bundle.length} bytes is too much to ship: keep fewer draws.`);
}
writeFileSync(US_BUNDLE, bundle);
const minutes = sum(runs, ({ cpuSeconds }) => cpuSeconds) / 60;
console.log(`${stations.length} stations, ${minutes.toFixed(1)} CPU minutes, ${bundle.length} bytes`);
