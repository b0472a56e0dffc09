/** Joins a channel's records into segments, whatever their order, gaps and overlaps. */
import { mode } from "d3-array";
import { type Segment, segmentEnd } from "./record.ts";

/** A record whose samples have not been read yet. */
export interface Piece {
  start: number;
  rate: number;
  count: number;
  /** Fills `target`, or says why it cannot. */
  read(target: Float64Array): string | undefined;
}

/** A clock may stray from the count of samples by half a sample, or by this if it is less, within a segment. */
const MOST_DRIFT_SECONDS = 0.05;

export function isSameRate(a: number, b: number): boolean {
  return Math.abs(a / b - 1) < 1e-4;
}

/** In order of time and without overlap. Where two records overlap, the earlier one's samples are kept. */
export function joinPieces<P extends Piece>(
  pieces: P[],
  skip: (piece: P, reason: string) => void,
): Segment[] {
  const sorted = withoutStrayRates(pieces.toSorted((a, b) => a.start - b.start), skip);
  const all = new Float64Array(sorted.reduce((sum, { count }) => sum + count, 0));
  const runs: { start: number; rate: number; from: number }[] = [];
  let used = 0;
  for (const piece of sorted) {
    const { start, rate, count } = piece, fault = piece.read(all.subarray(used, used + count));
    if (fault) {
      skip(piece, fault);
      continue;
    }
    const run = runs.at(-1), early = run ? run.start + (used - run.from) / run.rate - start : -Infinity;
    const tolerance = Math.min(0.5, MOST_DRIFT_SECONDS * rate), whole = Math.round(early * rate);
    const isInStep = run && isSameRate(rate, run.rate) && whole >= 0 &&
      Math.abs(early * rate - whole) <= tolerance;
    const repeated = Math.min(count, Math.max(0, whole));
    if (repeated > 0) {
      const differs = (value: number, i: number): boolean => value !== all[used - whole + i];
      if (!isInStep || all.subarray(used, used + repeated).some(differs)) {
        skip(piece, "it overlaps an earlier record with other values, and only the rest of it is used");
      }
      all.copyWithin(used, used + repeated, used + count);
    }
    if (!isInStep && repeated < count) runs.push({ start: start + repeated / rate, rate, from: used });
    used += count - repeated;
  }
  return runs.map(({ start, rate, from }, i) => (
    { start, rate, samples: all.subarray(from, runs[i + 1]?.from ?? used) }
  ));
}

/** A damaged rate would stretch one record over its neighbours, and nothing else in a record can show it. */
function withoutStrayRates<P extends Piece>(sorted: P[], skip: (piece: P, reason: string) => void): P[] {
  if (sorted.length < 3) return sorted;
  const usual = mode(sorted, ({ rate }) => rate);
  const isUsual = (piece?: P): boolean => !piece || isSameRate(piece.rate, usual);
  return sorted.filter((piece, i) => {
    if (isUsual(piece) || !isUsual(sorted[i - 1]) || !isUsual(sorted[i + 1])) return true;
    skip(piece, "its sample rate is not that of the records around it");
    return false;
  });
}

/** The samples from `from` up to `to`, as views. */
export function cutSegments(segments: Segment[], from: number, to: number): Segment[] {
  return segments.filter((segment) => segment.start < to && segmentEnd(segment) > from).flatMap(
    ({ start, rate, samples }) => {
      const index = (time: number): number => Math.max(0, Math.ceil((time - start) * rate - 1e-3));
      const first = index(from), kept = samples.subarray(first, index(to));
      return kept.length > 0 ? { start: start + first / rate, rate, samples: kept } : [];
    },
  );
}
