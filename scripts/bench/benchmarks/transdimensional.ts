/**
 * The transdimensional sampler on BayHunter's tutorial problem, on one core and by CPU time, burn-in and report
 * included. The target is a tenth of BayHunter's recorded time an iteration. Nearly all of its iterations solve a
 * model and most of ours do not, so the target is set on the time for each model solved as well.
 * Then one example curve alone, run with the defaults until it meets their targets.
 */
import process from "node:process";
import { invertStation } from "../../../src/inversion/invert.ts";
import { CASES, toProblem } from "../../checks/transdimensional-cases.ts";
import type { Benchmark, Figure } from "../benchmark.ts";
import { calibrationSeconds, forwardData } from "../calibration.ts";
import { exampleCurve, toTargets } from "../to-targets.ts";

interface Timings {
  calibration: { cpuSeconds: { median: number } };
  samplers: { bayHunter: { medianIterationsPerCpuSecond: number } };
}

export const run: Benchmark = () => {
  const timings = forwardData<Timings>("peer-timings.json");
  // As for the forward solvers, a peer's time is never scaled up.
  const peer = timings && 1e6 / timings.samplers.bayHunter.medianIterationsPerCpuSecond *
      Math.min(1, calibrationSeconds() / timings.calibration.cpuSeconds.median);
  const problem = toProblem(CASES.st3!, 1, { max_steps: 1_500_000 }), before = process.cpuUsage();
  const { steps, ess, rhat, transdimensional } = invertStation(problem).inversion!;
  const { user, system } = process.cpuUsage(before), spent = user + system, target = peer && peer / 10;
  const figures: Figure[] = [
    { name: "st3, an iteration", value: spent / steps, unit: "µs", target },
    { name: "st3, a model solved", value: spent / transdimensional!.solved, unit: "µs", target },
    { name: "st3, least ESS a CPU-second", value: (ess ?? NaN) / spent * 1e6, unit: "" },
    { name: "st3, largest R-hat", value: rhat ?? NaN, unit: "" },
  ];
  if (peer) {
    figures.unshift({ name: "st3, an iteration of BayHunter (recorded, scaled)", value: peer, unit: "µs" });
  }
  const { seconds } = toTargets("S1", exampleCurve("S1"), 7, "transdimensional");
  figures.push({ name: "one curve, to R-hat 1.01 and ESS 400", value: seconds, unit: "s", target: 30 });
  return Promise.resolve(figures);
};
