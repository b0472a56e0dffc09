/** Crustal thickness and Vp/Vs from the Moho's conversion and its multiples: Zhu and Kanamori (2000). */
import { maxIndex, mean, median, quantile, range, sum } from "d3-array";
import type { Random } from "../../numerics/random.ts";
import { delaysPerKm, type HkPick, USUAL_PICK } from "../hk-pick.ts";
import { need } from "./checks.ts";
import { endOf, type Series, valueAt } from "./series.ts";
import { sharedNoise } from "./shared-noise.ts";
import type { Trace } from "./trace.ts";

export interface HkOptions {
  /** The crust's mean Vp, in km/s. */
  vp?: number;
  /** Of Ps, PpPs and PpSs+PsPs. The last phase is negative, and is turned over here. */
  weights?: number[];
  /** The least and most H, in km. */
  mohoRange?: number[];
  vpvsRange?: number[];
  resamples?: number;
}

export const HK_DEFAULTS: Required<HkOptions> = {
  vp: USUAL_PICK.vp,
  weights: [0.7, 0.2, 0.1],
  mohoRange: [20, 70],
  vpvsRange: [1.6, 2.1],
  resamples: 200,
};

export interface HkNode {
  moho: number;
  vpvs: number;
}

export interface HkStack {
  /** Over the resamples' peaks, for the Vp assumed. */
  moho: { mean: number; sd: number };
  vpvs: { mean: number; sd: number };
  /** The peak of the stack of all traces. */
  best: HkNode;
  /** That peak, with the resamples' RMS distance from it: the mean of rival peaks is no measurement. */
  pick: Required<HkPick>;
  /** Each resample's peak, once noise like that which all traces share is added. It widens errors, and moves no mean. */
  peaks: HkNode[];
  /** `values` has a row for each Vp/Vs, and H runs along it. */
  grid: { moho: number[]; vpvs: number[]; values: Float32Array };
}

const [MOHO_NODES, VPVS_NODES] = [201, 101];
const FEW_TRACES = 10;
/** The share of resamples that is worth a warning, and counts in full in an error. */
const NOTABLE = 0.05;

export function stackHk(traces: Trace[], options: HkOptions, random: Random, warnings: string[]): HkStack {
  const { vp, weights, mohoRange, vpvsRange, resamples } = settings(options), count = traces.length;
  need(count >= 3, `bootstrap errors need 3 or more good traces, and there are ${count}`);
  const [moho, vpvs] = [spread(mohoRange, MOHO_NODES), spread(vpvsRange, VPVS_NODES)];
  // How often each trace is in each stack. The first stack has every trace once.
  const uses = range(resamples + 1).map((stack) => {
    const times = new Uint32Array(count);
    for (let i = 0; i < count; i++) times[stack === 0 ? i : Math.floor(random.uniform(0, count))]!++;
    return times;
  });
  const [w1, w2, w3] = weights.map((weight) => weight / sum(weights)) as [number, number, number];
  const scan = (series: Series, rayParameter: number): Float32Array => {
    const values = new Float32Array(MOHO_NODES * VPVS_NODES);
    vpvs.forEach((ratio, row) => {
      const [ps, ppps, ppss] = delaysPerKm(vp, ratio, rayParameter);
      moho.forEach((km, column) => {
        values[row * MOHO_NODES + column] = w1 * valueAt(series, km * ps) + w2 * valueAt(series, km * ppps) -
          w3 * valueAt(series, km * ppss);
      });
    });
    return values;
  };
  const peakOf = (stack: Float32Array): HkNode => {
    const at = maxIndex(stack);
    return { moho: moho[at % MOHO_NODES]!, vpvs: vpvs[Math.floor(at / MOHO_NODES)]! };
  };
  const stacks = uses.map(() => new Float32Array(MOHO_NODES * VPVS_NODES));
  traces.forEach((trace, t) => {
    const own = scan(trace, trace.rayParameter);
    stacks.forEach((stack, s) => add(stack, own, uses[s]![t]! / count));
  });
  const [best, ...plainPeaks] = stacks.map(peakOf) as [HkNode, ...HkNode[]];
  const rayParameter = mean(traces, (trace) => trace.rayParameter)!;
  // From direct P to the last multiple that the grid reads.
  const last = moho.at(-1)! * delaysPerKm(vp, vpvs.at(-1)!, rayParameter)[2];
  const drawNoise = sharedNoise(
    traces,
    [0, Math.min(last, median(traces, endOf)!)],
    (trace) => delaysPerKm(vp, best.vpvs, trace.rayParameter).map((perKm) => perKm * best.moho),
  );
  const peaks = stacks.slice(1).map((stack) => peakOf(add(stack, scan(drawNoise(random), rayParameter), 1)));

  const grid = { moho, vpvs, values: stacks[0]! };
  const scatter = (key: keyof HkNode, centre: number): number => {
    // Otherwise one stray resample, far across the grid, would set the error of a sharp peak.
    const squares = peaks.map((peak) => (peak[key] - centre) ** 2), most = quantile(squares, 1 - NOTABLE)!;
    const variance = mean(squares, (square) => Math.min(square, most))!;
    // Resampling understates a variance by (n - 1) / n, and a peak may lie anywhere within its cell.
    return Math.sqrt(variance * count / (count - 1) + (grid[key][1]! - grid[key][0]!) ** 2 / 12);
  };
  const summary = (key: keyof HkNode): HkStack["moho"] => {
    const centre = mean(plainPeaks, (peak) => peak[key])!;
    return { mean: centre, sd: scatter(key, centre) };
  };
  const pick = {
    ...best,
    mohoSd: scatter("moho", best.moho),
    vpvsSd: scatter("vpvs", best.vpvs),
    vp,
    rayParameter,
    events: count,
  };
  const stack = { moho: summary("moho"), vpvs: summary("vpvs"), best, pick, peaks, grid };
  warnings.push(...doubts(stack, traces));
  return stack;
}

function add(stack: Float32Array, values: Float32Array, weight: number): Float32Array {
  for (let i = 0; weight > 0 && i < values.length; i++) stack[i]! += weight * values[i]!;
  return stack;
}

function settings(options: HkOptions): Required<HkOptions> {
  const given = Object.entries(options).filter(([, value]) => value !== undefined);
  const all = { ...HK_DEFAULTS, ...Object.fromEntries(given) }, { vp, weights, resamples } = all;
  const within = (ends: number[], least: number, most: number): boolean =>
    ends.length === 2 && least <= ends[0]! && ends[0]! < ends[1]! && ends[1]! <= most;
  need(vp >= 3 && vp <= 8, `Vp must be from 3 to 8 km/s, not ${vp}`);
  need(
    weights.length === 3 && weights.every((weight) => weight >= 0 && weight < Infinity) &&
      weights.filter(Boolean).length > 1,
    "give three weights, none negative and at least two above 0: one phase cannot tell H from Vp/Vs",
  );
  need(within(all.mohoRange, 2, 120), "the range of H must be lowest,highest, within 2 to 120 km");
  need(within(all.vpvsRange, 1.2, 3), "the range of Vp/Vs must be lowest,highest, within 1.2 to 3");
  need(
    Number.isInteger(resamples) && resamples >= 20 && resamples <= 2000,
    "resamples must be from 20 to 2000",
  );
  return all;
}

function spread([from, to]: number[], count: number): number[] {
  return range(count).map((i) => Number((from! + (to! - from!) * i / (count - 1)).toFixed(6)));
}

function doubts({ best, peaks, grid, pick: { vp, rayParameter } }: HkStack, traces: Trace[]): string[] {
  const found: string[] = [],
    percent = ({ length }: HkNode[]) => `${Math.round(100 * length / peaks.length)}%`;
  for (const [key, name] of [["moho", "H"], ["vpvs", "Vp/Vs"]] as const) {
    const isOnEdge = (node: HkNode): boolean => node[key] === grid[key][0] || node[key] === grid[key].at(-1);
    const onEdge = peaks.filter(isOnEdge);
    if (!isOnEdge(best) && onEdge.length < NOTABLE * peaks.length) continue;
    found.push(
      `${
        isOnEdge(best) ? "The peak lies" : `${percent(onEdge)} of the resamples peak`
      } on the edge of the grid ` +
        `in ${name}, so the range limits the result and its error. Widen it with --${key}-range.`,
    );
  }
  // Two nodes are on different peaks if Ps or PpPs moves by a pulse's full width between them.
  const timesOf = ({ moho, vpvs }: HkNode): number[] =>
    delaysPerKm(vp, vpvs, rayParameter).slice(0, 2).map((perKm) => perKm * moho);
  const isApart = (a: number[], b: number[]): boolean =>
    a.some((time, i) => Math.abs(time - b[i]!) > 2 / traces[0]!.gaussian);
  const rivals = peaks.filter((peak) => isApart(timesOf(peak), timesOf(best)));
  if (rivals.length >= NOTABLE * peaks.length) {
    const times = rivals.map(timesOf);
    const chief = rivals[maxIndex(times, (own) => sum(times, (other) => Number(!isApart(own, other))))]!;
    found.push(
      `The bootstrap has several modes: ${percent(rivals)} of the resamples peak elsewhere, such as at ` +
        `${chief.moho.toFixed(1)} km and ${chief.vpvs.toFixed(2)}. The mean may lie between peaks.`,
    );
  }
  const end = median(traces, endOf)!, deepest = end / delaysPerKm(vp, best.vpvs, rayParameter)[1];
  if (deepest < grid.moho.at(-1)!) {
    found.push(
      `The traces end at ${end.toFixed(0)} s, before PpPs from a Moho below ${deepest.toFixed(0)} km.`,
    );
  }
  if (traces.length < FEW_TRACES) {
    found.push(`With only ${traces.length} traces, the bootstrap may understate the errors.`);
  }
  return found;
}
