/** One channel's stretch of time as a single series, at the rate that a stage works at. */
import { greatest } from "d3-array";
import { resampleEvenly } from "../../numerics/resample.ts";
import { type Segment, segmentEnd } from "./record.ts";

export interface Span extends Segment {
  /** How many of the samples were not recorded. */
  missing: number;
  /** Where they are, each from an index up to another. */
  gaps: [from: number, to: number][];
}

/** Samples this near the grid, as a share of their step, are taken as on it. */
const ON_GRID = 0.01;

/**
 * Segments at another rate are resampled behind an anti-alias filter, and gaps are bridged by straight lines.
 * Samples already at the rate are kept as they are, so the span's own `start` may be up to half a sample from the
 * one asked for, and its samples may be a view of a segment's. Undefined if nothing was recorded.
 */
export function fillSpan(segments: Segment[], start: number, count: number, rate: number): Span | undefined {
  const end = start + count / rate;
  const overlap = (segment: Segment): number =>
    Math.min(end, segmentEnd(segment)) - Math.max(start, segment.start);
  const keepsStep = (segment: Segment): boolean =>
    Math.abs(segment.rate / rate - 1) * segment.samples.length < ON_GRID;
  const longest = greatest(segments.filter((segment) => keepsStep(segment) && overlap(segment) > 0), overlap);
  const origin = longest ? longest.start + Math.round((start - longest.start) * rate) / rate : start;

  const parts = segments.flatMap((segment) => {
    const step = segment.rate / rate, lead = (segment.start - origin) * rate, whole = Math.round(lead);
    // A sample stands for half a step on each side, so that a tear in the clock leaves no hole.
    const from = Math.max(0, Math.ceil(lead - 0.5 / step));
    const to = Math.min(count, Math.ceil(lead + (segment.samples.length - 0.5) / step));
    if (to <= from) return [];
    const values = keepsStep(segment) && Math.abs(lead - whole) < ON_GRID
      ? segment.samples.subarray(from - whole, to - whole)
      : resampleEvenly(segment.samples, (from - lead) * step, step, to - from);
    return { from, values };
  }).sort((a, b) => a.from - b.from);
  if (parts.length === 0) return undefined;
  if (parts[0]!.values.length === count) {
    return { start: origin, rate, samples: parts[0]!.values, missing: 0, gaps: [] };
  }

  const samples = new Float64Array(count), gaps: Span["gaps"] = [];
  let filled = 0;
  for (const { from, values } of parts) {
    if (from > filled) gaps.push([filled, from]);
    samples.set(values, from);
    filled = Math.max(filled, from + values.length);
  }
  if (filled < count) gaps.push([filled, count]);
  for (const [from, to] of gaps) {
    const before = samples[from - 1] ?? samples[to]!,
      slope = ((samples[to] ?? before) - before) / (to - from + 1);
    for (let i = from; i < to; i++) samples[i] = before + slope * (i - from + 1);
  }
  return {
    start: origin,
    rate,
    samples,
    missing: gaps.reduce((sum, [from, to]) => sum + to - from, 0),
    gaps,
  };
}
