/** What an inversion with the default options costs on one core, warm-up and report included. */
import { readFileSync } from "node:fs";
import process from "node:process";
import { readCurve } from "../../src/formats/observations/curves.ts";
import { invertStation } from "../../src/inversion/invert.ts";
import type { StationData } from "../../src/observations/station-data.ts";

export function exampleCurve(id: string): StationData {
  const text = readFileSync(new URL(`../../examples/phase/${id}.txt`, import.meta.url), "utf8");
  return { rayleighPhase: readCurve(text, id, "rayleighPhase", {}, []) };
}

/** A run that stops short of R-hat 1.01 and ESS 400 has no time to give, so its `seconds` are infinite. */
export function toTargets(
  id: string,
  data: StationData,
  seed: number,
  kind = "spline",
): { seconds: number; converged: boolean } {
  const before = process.cpuUsage();
  const { ess, rhat, converged } = invertStation({
    id,
    lon: 0,
    lat: 0,
    seed,
    data,
    options: { sampler: { kind } },
  })
    .inversion!;
  const { user, system } = process.cpuUsage(before);
  return { seconds: converged && rhat! <= 1.01 && ess! >= 400 ? (user + system) / 1e6 : Infinity, converged };
}
