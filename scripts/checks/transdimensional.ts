/** Inverts synthetic stations and sets each posterior beside its truth. Arguments: cases, and sampler options or `seed` as NAME=VALUE. */
import process from "node:process";
import { valueAt } from "../../src/inversion/columns.ts";
import { band } from "../../src/inversion/fits.ts";
import { invertStation } from "../../src/inversion/invert.ts";
import { voigtVs } from "../../src/inversion/transdimensional/voigt.ts";
import type { Posterior, ProfileDraws } from "../../src/posterior/posterior.ts";
import type { Band } from "../../src/posterior/report.ts";
import { CASES, toLayers, toProblem } from "./transdimensional-cases.ts";

function bandAt({ profiles }: Posterior, name: string, km: number): Band<number> {
  const { offsets, depth, value } = profiles[name] as ProfileDraws;
  return band(Array.from(offsets.subarray(1), (end, i) => {
    const part = (all: Float32Array): number[] => [...all.subarray(offsets[i], end)];
    return valueAt({ depth: part(depth), value: part(value) }, km);
  }));
}

function show({ lower, median, upper }: Band<number>): string {
  return `${median.toFixed(2)} (${lower.toFixed(2)} to ${upper.toFixed(2)})`;
}

const words = process.argv.slice(2), named = words.filter((word) => !word.includes("="));
const { seed = 1, ...sampler } = Object.fromEntries(
  words.map((word) => word.split("=")).flatMap(([name, value]) => value ? [[name, JSON.parse(value)]] : []),
);
for (const name of named.length > 0 ? named : Object.keys(CASES)) {
  const known = CASES[name];
  if (!known) throw new Error(`There is no case "${name}". Choose from: ${Object.keys(CASES).join(", ")}.`);
  const problem = toProblem(known, seed, sampler),
    before = process.cpuUsage(),
    posterior = invertStation(problem);
  const { user, system } = process.cpuUsage(before),
    { rhat, ess, steps, warnings, transdimensional } = posterior.inversion!;
  const { layers, solved, restarted } = transdimensional!;
  const variable = posterior.profiles.vsv ? "vsv" : "vs",
    depths = Array.from({ length: 60 }, (_, i) => i + 0.25);
  const held = depths.filter((km) => {
    const { lower, upper } = bandAt(posterior, variable, km),
      vs = known.rows.findLast(([top]) => top <= km)![1];
    return vs >= lower && vs <= upper;
  });
  const mean = layers.count.reduce((sum, count, i) => sum + count * layers.probability[i]!, 0);
  console.log(
    `${name}: ${
      ((user + system) / 1e6).toFixed(1)
    } CPU s, ${steps} steps, ${solved} solved, ${restarted} restarted, ` +
      `R-hat ${rhat?.toFixed(3)}, ESS ${ess?.toFixed(0)}, ${mean.toFixed(1)} layers; ` +
      `90% intervals hold Vs at ${held.length} of ${depths.length} depths`,
  );
  for (const [surface, draws] of Object.entries(posterior.surfaces)) {
    if (draws.kind !== "draws") continue;
    const truth = surface === "moho" ? `, truly ${known.moho}` : "";
    console.log(`  ${surface} ${show(band([...draws.value].filter(Number.isFinite)))}${truth}`);
  }
  const layered = toLayers(known);
  known.rows.forEach(([top, vs, , xi = 1], i) => {
    const km = (top + (known.rows[i + 1]?.[0] ?? top + 30)) / 2;
    const others = { xi, vpvs: layered.vp[i]! / voigtVs(layered, i), density: layered.density[i]! };
    const more = Object.entries(others).filter(([other]) => posterior.profiles[other])
      .map(([other, truth]) => `; ${other} ${show(bandAt(posterior, other, km))}, truly ${truth.toFixed(2)}`)
      .join("");
    console.log(`  ${km} km: ${show(bandAt(posterior, variable, km))}, truly ${vs}${more}`);
  });
  for (const warning of warnings) console.log(`  ${warning}`);
}
