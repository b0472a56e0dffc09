/**
 * Compares the dispersion kernel, cold and warm, with its plain twin and with a fine scan, on random synthetic models.
 * Usage: deno run -A scripts/checks/roots.ts [models] [scan step in km/s] [seed]
 */
import process from "node:process";
import { createDispersionSolver, createPlainDispersionSolver } from "../../src/forward/dispersion.ts";
import { Random } from "../../src/numerics/random.ts";
import { faultOfRoot, modelWithReversals } from "../../test/forward/dispersion-models.ts";

const [count = 3000, step = 0.001, seed = 1] = process.argv.slice(2).map(Number);
const periods = [0.5, 1, 2, 3, 5, 8, 12, 20, 40, 100];
const worst = { phase: 0, group: 0, hv: 0 };
const allowed = { phase: 1e-5, group: 1e-4, hv: 1e-3 };
let [roots, faults] = [0, 0];

function report(where: string, fault: string | undefined): void {
  if (fault === undefined) return;
  faults++;
  console.log(`${where}: ${fault}`);
}

for (const wave of ["rayleigh", "love"] as const) {
  const request = { wave, periods, group: true, hv: true };
  const plain = createPlainDispersionSolver(request);
  const [warm, warmPhase] = [createDispersionSolver(request), createDispersionSolver({ wave, periods })];
  for (let model = 0; model < count; model++) {
    const layers = modelWithReversals(new Random(seed, model));
    const [cold, coldPhase] = [createDispersionSolver(request), createDispersionSolver({ wave, periods })];
    for (const solver of [plain, warm, warmPhase, cold, coldPhase]) solver.solve(layers);
    periods.forEach((period, i) => {
      const where = `${wave}, model ${model}, ${period} s`;
      roots++;
      if (i === model % periods.length) {
        report(where, faultOfRoot(layers, wave, period, warm.phase[i]!, step));
      }
      for (const name of ["phase", "group", "hv"] as const) {
        for (const solver of name === "phase" ? [warm, cold, warmPhase, coldPhase] : [warm, cold]) {
          const [found, expected] = [solver[name][i]!, plain[name][i]!];
          if (Number.isNaN(found) && Number.isNaN(expected)) continue;
          // As an angle, so that H/V can be compared at its poles and zeros.
          const error = Math.abs(
            name === "hv" ? Math.sin(Math.atan(found) - Math.atan(expected)) : found - expected,
          );
          worst[name] = Math.max(worst[name], error);
          if (!(error <= allowed[name])) report(where, `${name} is ${found}, but the twin's is ${expected}`);
        }
      }
    });
  }
}
console.log(`${roots} roots, ${2 * count} of them scanned: ${faults} faults. Largest differences:`, worst);
process.exitCode = faults > 0 ? 1 : 0;
