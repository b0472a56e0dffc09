/** `dispersion` on synthetic correlations, from the files to the table. AFTAN may name a built `aftan_c_test`. */
import { spawnSync } from "node:child_process";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { Random } from "../../../src/numerics/random.ts";
import { measureDispersion } from "../../../src/workflows/dispersion/measure-dispersion.ts";
import {
  correlation,
  crust,
  sacOf,
  scatteredPairs,
  withNoise,
} from "../../../test/observations/dispersion/synthetic.ts";
import type { Benchmark, Figure } from "../benchmark.ts";
import { cpuMs } from "../peer.ts";

/** The whole command is given the files this many times over, as an array of 50 stations would have. */
const COPIES = 10;

function childMs(folder: string, ...command: string[]): number {
  const script = 'TIMEFORMAT="%U %S"; time "$@" >/dev/null 2>&1';
  const { status, stderr } = spawnSync("bash", ["-c", script, "-", ...command], {
    cwd: folder,
    encoding: "utf8",
  });
  if (status !== 0) throw new Error(`${command[0]} failed`);
  return 1000 * stderr.trim().split(" ").reduce((sum, seconds) => sum + Number(seconds), 0);
}

export const run: Benchmark = async () => {
  const folder = Deno.makeTempDirSync(), random = new Random(1), aftan = Deno.env.get("AFTAN");
  try {
    const names: string[] = [];
    for (const pair of scatteredPairs(16, 10, random)) {
      const bytes = sacOf(withNoise({ ...pair, values: correlation(pair.km) }, 0.004, random));
      const name = `${names.length}.SAC`;
      names.push(name);
      for (let copy = 0; copy < COPIES; copy++) {
        Deno.mkdirSync(join(folder, `${copy}`), { recursive: true });
        Deno.writeFileSync(join(folder, `${copy}`, name), bytes);
      }
    }
    const warm = await cpuMs(() =>
      measureDispersion([join(folder, "0")], { out: join(folder, "paths.csv") })
    ) / names.length;
    const main = fileURLToPath(new URL("../../../src/cli/main.ts", import.meta.url));
    const whole = childMs(folder, Deno.execPath(), "run", "-A", main, "dispersion", ".", "--out", "all.csv") /
      (COPIES * names.length);
    const figures: Figure[] = [];
    let target: number | undefined;
    if (aftan) {
      const curve = [4, 6, 10, 15, 20, 30, 50, 80].map((period) => `${period} ${crust(period)}\n`).join("");
      for (const name of names) Deno.writeTextFileSync(join(folder, "0", `${name}_PHP`), `8 0\n${curve}`);
      Deno.writeTextFileSync(
        join(folder, "jobs"),
        names.map((name) => `-1 1.5 5 5 50 20 1 1 0.2 1 0/${name}\n`).join(""),
      );
      const theirs = childMs(folder, aftan, "jobs") / names.length;
      figures.push({ name: "AFTAN, both passes", value: theirs, unit: "ms a pair" });
      target = theirs / 10;
    }
    return [
      ...figures,
      { name: `${names.length} pairs, warm`, value: warm, unit: "ms a pair", target },
      {
        name: `the command on ${COPIES * names.length}, with its start`,
        value: whole,
        unit: "ms a pair",
        target,
      },
    ];
  } finally {
    Deno.removeSync(folder, { recursive: true });
  }
};
