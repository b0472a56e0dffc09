/** What went into a stage, what came out, and why the rest did not. Every stage of the front end ends with these. */
export interface Counts {
  /** In the plural, as "files" or "station-days". */
  what: string;
  given: number;
  kept: number;
  /** The commonest reason first. */
  dropped: { reason: string; count: number }[];
}

/** Each thing is either kept or dropped, once, so the counts add up. */
export class Tally {
  #kept = 0;
  readonly #dropped = new Map<string, number>();

  constructor(readonly what: string) {}

  keep(count: number = 1): void {
    this.#kept += count;
  }

  /** Equal reasons are counted together, so a reason names the rule, and not the value that broke it. */
  drop(reason: string, count: number = 1): void {
    if (count > 0) this.#dropped.set(reason, (this.#dropped.get(reason) ?? 0) + count);
  }

  counts(): Counts {
    const dropped = [...this.#dropped].map(([reason, count]) => ({ reason, count }))
      .sort((a, b) => b.count - a.count);
    const given = dropped.reduce((sum, { count }) => sum + count, this.#kept);
    return { what: this.what, given, kept: this.#kept, dropped };
  }
}

/** Names the first kind of thing of which too few were kept for the next, and the commonest reason. */
export function whyNothing(all: readonly Counts[], fewest: (what: string) => number = () => 1): string {
  const { what, given, kept, dropped: [most] } = all.find(({ what, kept }) => kept < fewest(what)) ??
    all.at(-1)!;
  return `${kept} of ${given} ${what} can be used${most ? `. The commonest reason: ${most.reason}` : ""}`;
}
