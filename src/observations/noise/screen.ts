/** The rules by which a day is rejected. */
import { median } from "d3-array";
import type { Layout } from "./recipe.ts";

/** Indices of samples, the second one past the last. */
export type Stretch = [from: number, to: number];

/** `reason` names the rule, so that equal ones are counted together, and `detail` what broke it. */
export interface Fault {
  reason: string;
  detail?: string;
}

export const DEFAULT_MAX_GAP = 0.1;
/** A 24-bit recorder at full scale is about this far above quiet ground, so hardly any earthquake reaches it. */
const WILDEST = 1e5;
const STUCK_SECONDS = 60;
/** A line that was rounded to whole counts still bends, by less than this share of the day's median bend. */
const STRAIGHT = 0.02;
const LEVEL = { factor: 100, fewestDays: 3 };
/** A median is taken from this many samples, evenly spread. */
const PROBES = 255;

export function gapFault(share: number, maxGap: number): Fault | undefined {
  if (share <= maxGap) return undefined;
  const percent = (value: number): number => Number((100 * value).toPrecision(3));
  return { reason: `over ${percent(maxGap)}% of the day is missing or flat`, detail: `${percent(share)}%` };
}

/** The median distance from `centre` of the samples in the window that are not `muted`, or their median without one. */
export function probeMedian(
  samples: ArrayLike<number>,
  { margin, count }: Layout,
  muted: Stretch[],
  centre?: number,
): number {
  const probes = new Float64Array(PROBES);
  let kept = 0;
  for (let p = 0; p < PROBES; p++) {
    const i = margin + Math.floor((p + 0.5) * count / PROBES);
    if (muted.length > 0 && muted.some(([from, to]) => i >= from && i < to)) continue;
    probes[kept++] = centre === undefined ? samples[i]! : Math.abs(samples[i]! - centre);
  }
  return probes.subarray(0, kept).sort()[kept >> 1] ?? 0;
}

/** Gives the stretches of one channel's day that hold no signal, or why the day is useless. */
export function screen(
  samples: Float64Array,
  gaps: Stretch[],
  layout: Layout,
  maxGap: number,
): Stretch[] | Fault {
  const { margin, count, step } = layout,
    muted = [...gaps, ...straightStretches(samples, STUCK_SECONDS / step)];
  let lost = 0, reached = margin;
  for (const [from, to] of muted.sort((a, b) => a[0] - b[0])) {
    const end = Math.min(to, margin + count);
    lost += Math.max(0, end - Math.max(from, reached));
    reached = Math.max(reached, end);
  }
  const fault = gapFault(lost / count, maxGap);
  if (fault) return fault;
  const centre = probeMedian(samples, layout, muted), spread = probeMedian(samples, layout, muted, centre);
  const peak = farthest(samples, centre);
  if (!Number.isFinite(peak)) return { reason: "garbage: some samples are not numbers" };
  if (spread === 0) return { reason: "dead: most samples are the same" };
  if (peak <= WILDEST * spread) return muted;
  return {
    reason: "garbage: a sample is over 100,000 median deviations from the median",
    detail: `${Number(peak.toPrecision(3))} against ${Number(spread.toPrecision(3))}`,
  };
}

function farthest(samples: Float64Array, centre: number): number {
  let peak = 0;
  for (let i = 0; i < samples.length; i++) {
    const distance = Math.abs(samples[i]! - centre);
    if (distance <= peak) continue;
    if (Number.isNaN(distance)) return NaN;
    peak = distance;
  }
  return peak;
}

/** Straight runs, as where a recorder has stuck, or a gap was filled with zeros or bridged by a line. */
function straightStretches(samples: Float64Array, least: number): Stretch[] {
  const bend = (i: number): number => Math.abs(samples[i - 1]! - 2 * samples[i]! + samples[i + 1]!);
  const last = samples.length - 2, stretches: Stretch[] = [], stride = Math.floor(least / 2);
  const bends = Float64Array.from({ length: PROBES }, (_, p) => bend(1 + Math.floor(p * last / PROBES)));
  const limit = STRAIGHT * bends.sort()[PROBES >> 1]!;
  for (let i = 1; i <= last; i += stride) {
    if (!(bend(i) <= limit)) continue;
    let from = i, to = i;
    while (from > 1 && bend(from - 1) <= limit) from--;
    while (to < last && bend(to + 1) <= limit) to++;
    if (to - from + 3 >= least) stretches.push([from - 1, to + 2]);
    i = to;
  }
  return stretches;
}

/** Judges a day's level on each component by those of all the station's days. */
export function levelRule(days: number[][]): (levels: number[]) => Fault | undefined {
  const usual = days.length < LEVEL.fewestDays ? [] : days[0]!.map((_, c) => median(days, (day) => day[c])!);
  return (levels) => {
    const ratio = usual.map((level, c) => levels[c]! / level)
      .find((ratio) => ratio > LEVEL.factor || ratio < 1 / LEVEL.factor);
    return ratio === undefined ? undefined : {
      reason:
        `garbage: the day is over ${LEVEL.factor} times louder or quieter than the station's median day`,
      detail: `${Number(ratio.toPrecision(2))} times`,
    };
  };
}
