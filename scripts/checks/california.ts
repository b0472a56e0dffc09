/**
 * The California month, from miniSEED to a served model by one command, and its 20 s velocities against the averages of
 * USANT15 along the same paths.
 *
 *     deno run -A scripts/checks/california.ts DATA [FOLDER]
 *
 * DATA holds waveforms/noise-california-2005-05 and observations/usant15. A FOLDER keeps the run.
 */
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { mean, range } from "d3-array";
import { readMapCells } from "../../src/formats/observations/map-file.ts";
import { readText } from "../../src/formats/table/read-text.ts";
import { mapSampler } from "../../src/observations/dispersion-map.ts";
import { greatCircle } from "../../src/tomography/lattice.ts";
import { readPathFiles } from "../../src/workflows/tomography/run.ts";

const PERIOD = 20, TARGET_KM_S = 0.05, POINTS = 40;
const [data, kept] = Deno.args;
if (!data) throw new Error("usage: california.ts DATA [FOLDER]");
const folder = kept ?? mkdtempSync(join(tmpdir(), "california-")), runFile = join(folder, "run.toml");
const given = (name: string): string =>
  JSON.stringify(resolve(data, "waveforms/noise-california-2005-05", name));
mkdirSync(folder, { recursive: true });
writeFileSync(
  runFile,
  `[correlate]\nrecords = ${given("mseed")}\nstations = ${given("station.lst")}\nresponses = ${
    given("resp")
  }\n`,
);

const main = fileURLToPath(new URL("../../src/cli/main.ts", import.meta.url)), started = performance.now();
const command = ["invert", "california", runFile, "--data", join(folder, "data"), "--serve", "--port", "0"];
const server = new Deno.Command(Deno.execPath(), { args: ["run", "-A", main, ...command], stdout: "piped" })
  .spawn();
try {
  let printed = "", url: string | undefined;
  for await (
    const text of server.stdout.pipeThrough(new TextDecoderStream()).values({ preventCancel: true })
  ) {
    if ((url = /Serving .* at (\S+)\n/.exec(printed += text)?.[1])) break;
  }
  console.log(printed);
  if (!url) throw new Error("the command ended without serving");
  console.log(`Served after ${((performance.now() - started) / 1000).toFixed(0)} s`);
  const get = async (path: string) => await (await fetch(`${url}/v1/models/${path}`)).json();
  const { mean: vs, lower, upper } = await get("california/point?lon=-120.5&lat=37.6&depth=20");
  console.log(`Vs at 20 km, at 120.5 W and 37.6 N: ${vs} km/s (${lower} to ${upper})`);

  const file = join(data, `observations/usant15/R${PERIOD}_USANT15.pix.gz`);
  const published = mapSampler({
    period: PERIOD,
    cells: readMapCells(await readText(file), file, "usant15"),
  });
  const paths = (await readPathFiles([join(folder, "run-work/rayleigh.csv")], {}, [])).get(PERIOD)!;
  const misses: Record<string, number[]> = { "measured paths": [], "served map": [] };
  const average = (velocities: (number | null)[]): number =>
    1 / mean(velocities, (each) => each && 1 / each)!;
  for (const path of paths) {
    const points = range(POINTS).map((i) => greatCircle(path)((i + 0.5) / POINTS));
    const expected = average(points.map(([lon, lat]) => published({ lon, lat })));
    const served = points.map(([lon, lat]) =>
      get(`california-rayleigh/point?lon=${lon}&lat=${lat}&period=${PERIOD}`)
    );
    misses["measured paths"]!.push(path.km / path.seconds - expected);
    misses["served map"]!.push(average((await Promise.all(served)).map(({ mean }) => mean)) - expected);
  }
  for (const [name, values] of Object.entries(misses)) {
    const rms = Math.hypot(...values) / Math.sqrt(values.length);
    console.log(
      `${name} minus USANT15 at ${PERIOD} s: ${rms.toFixed(4)} km/s RMS, mean ${
        mean(values)!.toFixed(3)
      }, on ${values.length} paths`,
    );
    if (!(rms <= TARGET_KM_S && vs > 0)) Deno.exitCode = 1;
  }
} finally {
  await server[Symbol.asyncDispose]();
  if (!kept) rmSync(folder, { recursive: true });
}
