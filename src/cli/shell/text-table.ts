import { createRequire } from "node:module";
import type Table from "cli-table3";
import { alignmentNote, caveatNotes } from "../../../tiles/labels.ts";
import { convergenceNote } from "../../tomography/convergence.ts";
import type { AnswerHeader } from "../../query/answers.ts";
import { withoutControls } from "./terminal.ts";

type Cell = string | number | null;
type Side = "left" | "right";

const BORDERS = ["top", "bottom"].flatMap((edge) => [edge, `${edge}-mid`, `${edge}-left`, `${edge}-right`])
  .concat("left", "left-mid", "mid", "mid-mid", "right", "right-mid");

/** Aligned columns for a person to read. Text stands left, numbers right, and no data is a dash. */
export function textTable(head: string[], rows: Cell[][]): string {
  const sides = head.map((_, i) => rows.every((row) => isNumeric(row[i]!)) ? "right" : "left");
  const body = rows.map((row) => row.map((cell) => withoutControls(String(cell ?? "-"))));
  const isPlain = [head, ...body].every((row) => row.length === head.length && /^[ -~]*$/.test(row.join("")));
  return (isPlain ? padded : measured)(head, body, sides).replace(/ +$/gm, "");
}

function padded(head: string[], body: string[][], sides: Side[]): string {
  const widths = head.map((name, i) =>
    body.reduce((most, row) => Math.max(most, row[i]!.length), name.length || 1)
  );
  const pad = (cell: string, i: number): string =>
    sides[i] === "right" ? cell.padStart(widths[i]!) : cell.padEnd(widths[i]!);
  return [head, ...body].map((row) => row.map(pad).join("  ")).join("\n");
}

/** For wide characters and cells of several lines. The library costs a small command a tenth of its time. */
function measured(head: string[], body: string[][], sides: Side[]): string {
  const table = new (createRequire(import.meta.url)("cli-table3") as typeof Table)({
    head,
    chars: { ...Object.fromEntries(BORDERS.map((name) => [name, ""])), middle: "  " },
    style: { head: [], border: [], "padding-left": 0, "padding-right": 0, compact: true },
    colAligns: sides,
  });
  for (const row of body) table.push(row);
  return table.toString();
}

function isNumeric(cell: Cell): boolean {
  return cell === null || /^-?[\d.]+(e[+-]\d+)?%?$/.test(String(cell));
}

/** Four decimals, and more where that would hide a small value. */
export function decimals(value: number | null): string | null {
  if (value === null) return null;
  return value !== 0 && Math.abs(value) < 0.01 ? value.toPrecision(3) : value.toFixed(4);
}

export function levelHeading({ axis }: AnswerHeader): string {
  return axis ? `${axis.name} (${axis.unit})` : "depth";
}

/** What a reader needs in order to quote the numbers that follow. */
export function caption(header: AnswerHeader): string {
  const { model, version, minus, variable, unit, level, uncertainty, depthDatum, synthetic, picked } = header;
  const interval = uncertainty === "none"
    ? "no uncertainty"
    : `${Number((100 * level).toPrecision(10))}% interval: ${uncertainty}`;
  const { axis } = header;
  const levels = axis ? `${axis.name} in ${axis.unit}` : `depth in km below ${depthDatum.replace("-", " ")}`;
  return [
    `${model}@${version}${minus ? ` minus ${minus}` : ""}${synthetic ? " (synthetic)" : ""}`,
    `${variable}${unit ? ` in ${unit}` : ""}; ${interval}; ${levels}`,
    axis?.method && `by ${axis.method} tomography`,
    picked,
    alignmentNote(header),
    convergenceNote(axis),
    ...caveatNotes(header),
  ].filter(Boolean).join("\n");
}
