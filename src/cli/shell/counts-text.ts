import type { Counts } from "../../observations/tally.ts";

const MOST_REASONS = 12;

/** A line for each kind of thing, and under it a line for each reason for dropping some. */
export function countsText(all: readonly Counts[]): string {
  return all.flatMap(({ what, given, kept, dropped }) => {
    const rest = dropped.slice(MOST_REASONS).reduce((sum, { count }) => sum + count, 0);
    const shown = [
      ...dropped.slice(0, MOST_REASONS),
      ...rest ? [{ reason: "other reasons", count: rest }] : [],
    ];
    return [
      `${what[0]!.toUpperCase()}${what.slice(1)}: ${given} in, ${kept} kept, ${given - kept} dropped`,
      ...shown.map(({ reason, count }) => `  ${String(count).padStart(String(given).length)}  ${reason}`),
    ];
  }).join("\n");
}
