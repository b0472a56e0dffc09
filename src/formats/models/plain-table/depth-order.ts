import type { Rows } from "../../table/heading.ts";

const FIX = "if these are different draws or stations, add a draw or station column";

/** Puts one profile's rows in order of depth, in place. Refuses where the order at a discontinuity is unknown. */
export function orderByDepth(
  rows: Rows,
  list: Uint32Array,
  depth: Float64Array,
  values: Float64Array[],
): void {
  const differ = (i: number, j: number): boolean =>
    values.some((column) => !Object.is(column[list[i]!], column[list[j]!]));
  const at = (i: number): number => depth[list[i]!]!;
  let [rises, falls, repeats] = [false, false, false];
  for (let i = 1; i < list.length; i++) {
    const step = at(i) - at(i - 1);
    if (step > 0) rises = true;
    else if (step < 0) falls = true;
    else repeats = true;
  }
  if (falls && rises) list.sort((a, b) => depth[a]! - depth[b]! || a - b);
  else if (falls) list.reverse();
  else if (!repeats) return;

  let [levels, jumps] = [0, 0];
  for (let from = 0, to = 1; from < list.length; from = to++, levels++) {
    let changes = 0;
    for (; to < list.length && at(to) === at(from); to++) if (differ(to, to - 1)) changes++;
    if (changes === 0) continue;
    jumps++;
    const row = list[to - 1]!;
    if (falls && rises) {
      rows.refuse(
        row,
        `depth ${at(from)} is also on line ${
          rows.lineOf(list[from]!)
        }, and the rows are out of order; ${FIX}`,
      );
    }
    // A layer of no thickness, written as its top and bottom, makes four rows at one depth.
    const emptyLayer = to - from === 4 && !differ(from + 1, from + 2);
    if (changes > 1 && !emptyLayer && !rows.find("top")) {
      rows.refuse(row, `depth ${at(from)} has ${to - from} values, and a discontinuity has two; ${FIX}`);
    }
    if (falls && from > 0 && to < list.length) {
      // A spreadsheet's descending sort leaves tied rows as they were, which a true reversal does not.
      const gap = (i: number, j: number): number => Math.abs(values[0]![list[i]!]! - values[0]![list[j]!]!);
      if (gap(from - 1, to - 1) + gap(from, to) < gap(from - 1, from) + gap(to - 1, to)) {
        rows.refuse(
          row,
          `it is not clear which value at depth ${at(from)} is the upper one; list depths downward`,
        );
      }
    }
  }
  if (levels > 1 && jumps === levels) rows.refuse(list[1]!, `every depth is given more than once; ${FIX}`);
}
