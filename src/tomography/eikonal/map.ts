/** Eikonal and Helmholtz tomography: Lin, Ritzwoller and Snieder (2009), Lin and Ritzwoller (2011), Shen (2014). */
import { count, median } from "d3-array";
import { spread } from "../../numerics/spread.ts";
import { type Counts, Tally } from "../../observations/tally.ts";
import { significantShare } from "../fast-axis.ts";
import { type Lattice, nodePosition } from "../lattice.ts";
import type { Progress } from "../method.ts";
import type { BaseReport, MapResult } from "../summary.ts";
import { emptyPlane, type VelocityMap } from "../velocity-map.ts";
import { addBlurError } from "./blur-error.ts";
import type { ArrayFields } from "./fields.ts";
import { Gauge } from "./measure.ts";
import { neighbourFinder } from "./neighbours.ts";
import { reachOf, type Rejection, screenFields } from "./screen.ts";
import { fitHarmonics, learnPriors, type Priors, type Stack, stackSectors } from "./stack.ts";

export interface FieldProblem extends ArrayFields {
  lattice: Lattice;
  paths: number;
  leastRadiusKm: number;
  isotropic: boolean;
  /** The times and sources that were dropped as the fields were gathered. */
  gathered: [times: Counts, sources: Counts];
}

/** The first of the counts is of sources. The medians are absent when no node has a velocity. */
export interface FieldReport extends BaseReport {
  rejected: Rejection[];
  sources: number;
  /** How many of the sources are stations. */
  noiseSources: number;
  spacingKm: number;
  wavelengthKm: number;
  /** The share of nodes at which the anisotropy is resolved. Absent if it was not solved for. */
  anisotropic?: number;
  median?: { velocity: number; sd: number; sources: number; radiusKm: number; timeNoise: number };
}

/** A node needs this many sources, or half of them where there are few. */
const FEWEST_SOURCES = 5;
/** Anisotropy is given where the data bring its error under this share of the prior's. */
const RESOLVED = 0.7;
const LEARNING_NODES = 400;

export function fieldMap(problem: FieldProblem, progress?: Progress): MapResult<FieldReport> {
  const { lattice, leastRadiusKm, isotropic, paths, spacingKm, wavelengthKm } = problem;
  const [times, sources] = problem.gathered.map(({ what, dropped }) => {
    const tally = new Tally(what);
    for (const { reason, count } of dropped) tally.drop(reason, count);
    return tally;
  }) as [Tally, Tally];
  const { checked, rejected, counts, gainSd } = screenFields(problem, times, sources);
  const sound = checked.filter(({ fault }) => !fault), gauge = new Gauge(problem, sound, leastRadiusKm);
  const find = neighbourFinder(problem.stations, reachOf(problem, leastRadiusKm));
  const fewest = Math.max(1, Math.min(FEWEST_SOURCES, Math.ceil(sound.length / 2)));
  const stacks = new Map<number, Stack>(), total = lattice.columns * lattice.rows;
  for (let node = 0; node < total; node++) {
    if (node % lattice.columns === 0) progress?.(node, total);
    const neighbours = find(...nodePosition(lattice, node));
    // Further into a gap than this, a fit would only join its two sides.
    if (!(neighbours.list[0] && neighbours.list[0].km <= 1.5 * spacingKm)) continue;
    const measured = gauge.measure(neighbours);
    if (measured.length < fewest) {
      gauge.tally.drop(`the node has fewer than ${fewest} sources`, measured.length);
      continue;
    }
    const stack = stackSectors(measured);
    stacks.set(node, stack);
    gauge.tally.keep(stack.count);
    gauge.tally.drop("it is far from the other sources'", measured.length - stack.count);
  }
  const all = [...stacks.values()];
  const map = mapOf(stacks, problem, learnPriors(spread(all, LEARNING_NODES), isotropic), gainSd);
  const report: FieldReport = {
    paths,
    step: lattice.step,
    nodes: stacks.size,
    counts: [sources.counts(), counts[0]!, times.counts(), ...counts.slice(1), gauge.tally.counts()],
    rejected,
    sources: sound.length,
    noiseSources: sound.filter(({ field }) => field.isStation).length,
    spacingKm,
    wavelengthKm,
  };
  if (stacks.size === 0) return { map, report };
  if (!isotropic) {
    report.anisotropic = count(map.anisotropy?.[0]?.mean ?? []) / stacks.size;
    report.significantAnisotropy = significantShare(map);
  }
  report.median = {
    velocity: median(map.mean)!,
    sd: median(map.sd!)!,
    sources: median(all, ({ count }) => count)!,
    radiusKm: median(all, ({ radiusKm }) => radiusKm)!,
    timeNoise: median(sound, ({ times }) => times.noise)!,
  };
  return { map, report };
}

function mapOf(
  stacks: Map<number, Stack>,
  { lattice, isotropic }: FieldProblem,
  priors: Priors,
  gainSd: number,
): VelocityMap {
  const plane = () => ({ mean: emptyPlane(lattice), sd: emptyPlane(lattice) });
  const velocity = plane(), anisotropy = isotropic ? [] : [plane(), plane()], radiiKm = emptyPlane(lattice);
  for (const [node, stack] of stacks) {
    const { terms, variances } = fitHarmonics(stack, priors), level = 1 + terms[0]!;
    const speed = velocity.mean[node] = 1 / (stack.reference * level);
    // A station's gain is the same for every source, so stacking does not lessen its effect.
    velocity.sd[node] = speed * Math.hypot(Math.sqrt(variances[0]!) / level, gainSd * stack.perGain * speed);
    radiiKm[node] = stack.radiusKm;
    if (Math.max(variances[1]!, variances[2]!) > (RESOLVED * priors[0]) ** 2) continue;
    anisotropy.forEach(({ mean, sd }, i) => {
      mean[node] = -100 * terms[1 + i]! / level;
      sd[node] = 100 * Math.sqrt(variances[1 + i]!) / level;
    });
  }
  for (const each of [velocity, ...anisotropy]) addBlurError(each, lattice, radiiKm);
  return { lattice, ...velocity, ...anisotropy[0]?.mean.some(Number.isFinite) && { anisotropy } };
}
