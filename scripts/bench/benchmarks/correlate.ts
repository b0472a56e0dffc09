/** California's month of noise beside NumPy and SciPy: whole processes on one thread, by CPU time, in turns. */
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { sum } from "d3-array";
import { readSac } from "../../../src/formats/waveforms/sac.ts";
import type { Stack } from "../../../src/workflows/correlate/outcome.ts";
import type { Benchmark } from "../benchmark.ts";
import { DATA } from "../calibration.ts";
import { messagesOf, startChild } from "../child.ts";
import { runPeer } from "../peer.ts";

const TURNS = 3;

function likeness(a: Float64Array, b: ArrayLike<number>): number {
  const dot = (x: ArrayLike<number>, y: ArrayLike<number>): number => sum(a, (_, i) => x[i]! * y[i]!);
  return dot(a, b) / Math.sqrt(dot(a, a) * dot(b, b));
}

export const run: Benchmark = async (workspace) => {
  const at = (name: string): string => join(DATA, "waveforms", "noise-california-2005-05", name);
  if (!existsSync(at("mseed"))) {
    console.warn("Skipped: waveforms/noise-california-2005-05 was not found. Set LITHOSCOPE_TEST_DATA.");
    return [];
  }
  const [records, responses, theirs] = [at("mseed"), at("resp"), workspace.newFolder()];
  let ours = Infinity, peer = Infinity, pairs: Stack[] = [];
  for (let turn = 0; turn < TURNS; turn++) {
    const flags = ["--stations", at("station.lst"), "--responses", responses, "--threads", "1"];
    const child = startChild("correlate-child.ts", [records, ...flags, "--out", workspace.newFolder()]);
    const next = messagesOf(child);
    ({ pairs } = await next<{ pairs: Stack[] }>());
    ours = Math.min(ours, (await next<{ cpu: number }>()).cpu);
    await child.status;
    peer = Math.min(peer, runPeer<{ cpu: number }>("correlate.py", { records, responses, out: theirs }).cpu);
  }
  const valuesOf = (file: string): Float64Array => readSac(readFileSync(file), file).values;
  const unlike = (other: (name: string) => ArrayLike<number>): number =>
    1 - Math.min(
      ...pairs.filter(({ file }) => !file.includes("ELFS"))
        .map(({ first, second, file }) => likeness(valuesOf(file), other(`${first}_${second}`))),
    );
  return [
    { name: "the month: Lithoscope", value: ours, unit: "CPU s" },
    { name: "the month: NumPy and SciPy", value: peer, unit: "CPU s" },
    { name: "the month: ratio", value: ours / peer, unit: "times", target: 1 / 3 },
    {
      name: "worst of 15 pairs against the authors",
      value: unlike((name) => valuesOf(at(`correlations/COR_${name}.SAC`))),
      unit: "1 - r",
      target: 0.01,
    },
    {
      name: "worst of 15 pairs against the script",
      value: unlike((name) => new Float32Array(Deno.readFileSync(join(theirs, `${name}.f32`)).buffer)),
      unit: "1 - r",
    },
  ];
};
