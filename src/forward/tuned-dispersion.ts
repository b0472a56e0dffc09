/** The front of kernels/dispersion.entry.ts. A thread has one instance of it; each solver keeps its own warm start. */
import { InputError, LimitError } from "../errors.ts";
import { type Layers, MAX_LAYERS } from "./layers.ts";
import { loadKernel } from "../numerics/load-kernel.ts";
import type { DispersionRequest, DispersionSolver } from "./solvers.ts";

export const MAX_PERIODS = 2048;

interface Kernel {
  layersAddress(): number;
  recordsAddress(): number;
  configure(love: number, lossy: number, tolerance: number, eFoldings: number): void;
  solve(layerCount: number, pairCount: number, spherical: number, group: number, hv: number): number;
}

/** Where things are, in numbers, in the kernel's record of two periods. */
const [OMEGA, SHIFT, PHASE, GROUP, HV, RECORD] = [0, 2, 4, 8, 10, 12];

let shared: { kernel: Kernel; rows: Float64Array; records: Float64Array } | undefined;

function load(): NonNullable<typeof shared> {
  const kernel = loadKernel<Kernel>("dispersion");
  return {
    kernel,
    rows: new Float64Array(kernel.memory.buffer, kernel.layersAddress(), 6 * MAX_LAYERS),
    records: new Float64Array(kernel.memory.buffer, kernel.recordsAddress(), RECORD * MAX_PERIODS / 2),
  };
}

/**
 * Layers that are not physical give NaN throughout.
 * @param tolerance On phase velocity, relative. Group velocity and H/V magnify its error, so they ask for more.
 */
export function createTunedDispersionSolver(
  request: DispersionRequest,
  tolerance: number = request.group || request.hv ? 2e-9 : 1e-7,
): DispersionSolver {
  const periods = Array.from(request.periods);
  const { referencePeriod } = request;
  checkPeriods(periods, referencePeriod);
  const { kernel, rows, records } = shared ??= load();

  const distinct = [...new Set(periods)].sort((a, b) => a - b);
  const pairCount = Math.ceil(distinct.length / 2);
  const slotOf = (rank: number): number => RECORD * (rank >> 1) + (rank & 1);
  const slots = Int32Array.from(periods, (period) => slotOf(distinct.indexOf(period)));
  const own = new Float64Array(RECORD * pairCount).fill(NaN);
  for (let rank = 0; rank < 2 * pairCount; rank++) {
    const period = distinct[rank] ?? distinct[rank - 1]!;
    own[slotOf(rank) + OMEGA] = 2 * Math.PI / period;
    own[slotOf(rank) + SHIFT] = Math.log((referencePeriod ?? period) / period) / Math.PI;
  }
  const solved = records.subarray(0, own.length);

  const column = (): Float64Array => new Float64Array(periods.length).fill(NaN);
  const [phase, group, hv] = [column(), column(), column()];
  const [isLove, isLossy] = [Number(request.wave === "love"), Number(referencePeriod !== undefined)];
  const [isSpherical, wantsGroup] = [Number(!!request.spherical), Number(!!request.group)];
  const wantsHv = Number(!!request.hv && !isLove);
  const eFoldings = 1 - Math.log(tolerance) / 2;

  function solve(layers: Layers): void {
    const { count, thickness, vp, vs, density, lossP, lossS } = layers;
    if (count > MAX_LAYERS) throw new LimitError(`${count} layers are more than the ${MAX_LAYERS} allowed`);
    for (let i = 0, at = 0; i < count; i++, at += 6) {
      rows[at] = thickness[i]!;
      rows[at + 1] = vp[i]!;
      rows[at + 2] = vs[i]!;
      rows[at + 3] = density[i]!;
      rows[at + 4] = isLossy ? lossP[i]! : 0;
      rows[at + 5] = isLossy ? lossS[i]! : 0;
    }
    solved.set(own);
    kernel.configure(isLove, isLossy, tolerance, eFoldings);
    const isSolved = count > 0 && kernel.solve(count, pairCount, isSpherical, wantsGroup, wantsHv);
    own.set(solved);
    for (let i = 0; i < slots.length; i++) {
      phase[i] = isSolved ? own[slots[i]! + PHASE]! : NaN;
      group[i] = isSolved ? own[slots[i]! + GROUP]! : NaN;
      hv[i] = isSolved ? own[slots[i]! + HV]! : NaN;
    }
  }
  return { phase, group, hv, solve };
}

function checkPeriods(periods: number[], referencePeriod = 1): void {
  if (periods.length > MAX_PERIODS) {
    throw new LimitError(`${periods.length} periods are more than the ${MAX_PERIODS} allowed`);
  }
  const bad = [...periods, referencePeriod].find((period) => !(period > 0 && period < Infinity));
  if (bad !== undefined) throw new InputError(`a period must be a positive number of seconds, not ${bad}`);
}
