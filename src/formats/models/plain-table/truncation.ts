import type { Rows } from "../../table/heading.ts";

const FIX = "if the file is whole, end it with a line break";

/**
 * A file cut within its last cell, or just after it, is still well formed. It shows by lacking the final line break
 * and by breaking a pattern that the rest keeps. `lists` are the rows of each profile, in file order.
 */
export function checkEnding(bytes: Uint8Array, rows: Rows, lists: Uint32Array[], warnings: string[]): void {
  const lastRow = rows.count - 1;
  const tail = new TextDecoder().decode(bytes.subarray(-4096)).split(/\r\n?|\n/).slice(1).slice(-20);
  const unfinished = bytes.at(-1) !== 10 && bytes.at(-1) !== 13;
  if (unfinished && tail.length > 4 && /^[^#%]*[\d.,;|\t]$/.test(tail.at(-1)!)) {
    const decimals = tail.filter((line) => /\d$/.test(line) || line === tail.at(-1))
      .map((line) => /\.(\d*)$/.exec(line)?.[1]?.length ?? 0);
    const last = decimals.pop()!;
    const regular = decimals.length >= Math.max(8, tail.length - 2) &&
      decimals.every((n) => n === decimals[0]);
    if (regular && last < decimals[0]!) {
      rows.refuse(lastRow, `the file seems cut short in its last value; ${FIX}`);
    }
  }

  const depth = (rows.find("depth") ?? rows.find("top"))?.values;
  const [first, last] = [lists[0]!, lists.at(-1)!];
  if (!depth || lists.length < 3 || last.length >= first.length || last.at(-1) !== lastRow) return;
  if (lists.some((list) => list !== last && list.length !== first.length)) return;
  if (last.some((row, i) => depth[row] !== depth[first[i]!])) return;
  const reason = `the last profile has ${last.length} rows where all others have ${first.length}`;
  if (unfinished) rows.refuse(lastRow, `the file seems cut short: ${reason}; ${FIX}`);
  warnings.push(`${rows.file} may be cut short: ${reason}.`);
}
