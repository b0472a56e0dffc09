/**
 * Synthetic noise through every stage, against the Earth that made it.
 *
 *     deno run -A scripts/checks/synthetic-noise.ts [--sparse] [SEED] [FOLDER]
 *
 * `--sparse` has seven verticals, and so no H/V, Love waves or anisotropy. A FOLDER keeps the run.
 */
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { mean } from "d3-array";
import { run } from "../../src/cli/program.ts";
import { readCurve } from "../../src/formats/observations/curves.ts";
import { RADIANS } from "../../src/geo/sphere.ts";
import { WAVES } from "../../src/observations/dispersion/settings.ts";
import { RIFT, riftCurves, riftSurfaces, shareAt } from "../../src/observations/synthetic/rift.ts";
import { queryPoint } from "../../src/query/point.ts";
import { queryProfile } from "../../src/query/profile.ts";
import { Store } from "../../src/store/store.ts";
import { writeSyntheticNoise } from "../../src/workflows/demo/noise.ts";

type Miss = { miss: number; sd: number };

const isSparse = Deno.args.includes("--sparse"),
  [seed = "1", kept] = Deno.args.filter((arg) => arg !== "--sparse");
const folder = kept ?? mkdtempSync(join(tmpdir(), "synthetic-noise-"));
const { stations } = await writeSyntheticNoise(folder, {
  seed: Number(seed),
  ...isSparse && { stations: 7, spacingKm: 140, vertical: true },
});
if (await run(["invert", "rift", join(folder, "run.toml"), "--data", join(folder, "data")]) !== 0) {
  Deno.exit(1);
}
const store = Store.open(join(folder, "data"), { create: false });

function report(name: string, misses: Miss[], most: number): void {
  const rms = Math.sqrt(mean(misses, ({ miss }) => miss ** 2)!);
  const held = mean(misses, ({ miss, sd }) => Number(Math.abs(miss) <= 1.645 * sd))!;
  const bias = mean(misses, ({ miss }) => miss)!;
  console.log(
    `${name}: RMS ${rms.toPrecision(2)}, mean ${bias.toPrecision(2)}, ${
      Math.round(100 * held)
    }% of ${misses.length} within 1.645 sd`,
  );
  if (!(rms <= most)) Deno.exitCode = 1;
}

/** At each station and period that the maps reach. */
function mapped(wave: "rayleigh" | "love", variable: string, truth: (velocity: number) => number): Miss[] {
  return stations.flatMap((site) => {
    const { depth, mean, sd } = queryProfile(store.model(`rift-${wave}`), { ...site, variable });
    const velocities = riftCurves(shareAt(site), depth)[wave];
    return mean.flatMap((value, i) =>
      value === null ? [] : { miss: value - truth(velocities[i]!), sd: sd[i]! }
    );
  });
}

function checkRatios(): void {
  const ratios = stations.flatMap((site) => {
    const file = join(folder, "run-work/hv", `${site.id}.txt`);
    const { x, value, sd } = readCurve(readFileSync(file, "utf8"), file, "hv", {}, []);
    return Array.from(
      riftCurves(shareAt(site), x).hv,
      (hv, i) => ({ miss: 100 * (value[i]! / hv - 1), sd: 100 * sd[i]! / hv }),
    );
  });
  report("H/V, percent", ratios, 4);
}

function checkAnisotropy(): void {
  const { percent, fastAzimuth } = RIFT.anisotropy;
  const [a, b] = (["cos", "sin"] as const).map((term) => {
    const truth = percent * Math[term](2 * fastAzimuth * RADIANS),
      misses = mapped("rayleigh", `anisotropy_${term}`, () => truth);
    report(`anisotropy_${term}, percent`, misses, percent / 2);
    return truth + mean(misses, ({ miss }) => miss)!;
  }) as [number, number];
  const [size, fast] = [Math.hypot(a, b), Math.atan2(b, a) / 2 / RADIANS];
  console.log(
    `Mean anisotropy: ${size.toFixed(2)}% towards ${
      fast.toFixed(1)
    } degrees, against ${percent}% towards ${fastAzimuth}`,
  );
  if (!(Math.abs(size - percent) <= 0.25 && Math.abs(fast - fastAzimuth) <= 5)) Deno.exitCode = 1;
}

for (const wave of isSparse ? ["rayleigh"] as const : WAVES) {
  report(
    `${wave} phase velocity, km/s`,
    mapped(wave, "phase_velocity", (velocity) => velocity),
    isSparse ? 0.06 : 0.03,
  );
}
if (!isSparse) checkRatios(), checkAnisotropy();
for (const [variable, most] of [["moho", 5], ["sediment", 1]] as const) {
  const misses = stations.flatMap((site) => {
    const { mean, sd } = queryPoint(store.model("rift"), { ...site, variable });
    return mean === null ? [] : { miss: mean - riftSurfaces(shareAt(site))[`${variable}Km`], sd: sd! };
  });
  report(`${variable}, km`, misses, most);
}
store.close();
if (!kept) rmSync(folder, { recursive: true });
