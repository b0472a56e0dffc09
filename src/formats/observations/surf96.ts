/** Computer Programs in Seismology: `SURF96 wave type flag mode period velocity error`, and perhaps more. */
import { InputError } from "../../errors.ts";
import type { DispersionKind } from "../../observations/station-data.ts";
import { type LooseRow, nameLines, warnUnused } from "../table/lines.ts";
import { toNumber } from "../table/number.ts";
import type { Measurement } from "./measurements.ts";

const KINDS: Record<string, DispersionKind> = {
  RC: "rayleighPhase",
  RU: "rayleighGroup",
  LC: "lovePhase",
  LU: "loveGroup",
};

function isRecord({ cells }: LooseRow): boolean {
  return cells[0]?.toUpperCase() === "SURF96" && (cells[1]?.length ?? 1) === 1;
}

export function isSurf96(text: string): boolean {
  return /^[\s"]*SURF96[\s,;|"]+\w[\s,;|"]/im.test(text);
}

export function readSurf96(
  rows: LooseRow[],
  file: string,
  warnings: string[],
): Map<DispersionKind, Measurement[]> {
  const start = rows.findIndex((row) => isRecord(row) && row.cells.length > 1);
  if (start < 0) throw new InputError("has no SURF96 lines", { file });
  const found = new Map<DispersionKind, Measurement[]>();
  const [unused, theoretical]: [number[], number[]] = [[], []];
  const aside = rows.filter(({ cells, comment }, i) => i < start && cells.length > 0 || isSurf96(comment));
  warnUnused(file, aside.map(({ line }) => line), "as a title or commented out", warnings);
  for (const row of rows.slice(start)) {
    const { cells, line } = row;
    if (cells.length === 0) continue;
    const code = `${cells[1]}${cells[2]}`.toUpperCase();
    const [mode, x, value, sd] = [4, 5, 6, 7].map((at) => toNumber(cells[at])) as [
      number,
      number,
      number,
      number,
    ];
    if (!isRecord(row) || !/^[RL][CUG]$/.test(code) || Number.isNaN(mode + x + value + sd)) {
      throw new InputError("a line must be SURF96, R or L, C or U, a flag, mode, period, velocity, error", {
        file,
        line,
      });
    }
    const kind = KINDS[code];
    if (!kind || mode !== 0) {
      unused.push(line);
      continue;
    }
    if (cells[3]!.toUpperCase() === "T") theoretical.push(line);
    if (!found.has(kind)) found.set(kind, []);
    found.get(kind)!.push({ x, value, sd, line });
  }
  warnUnused(file, unused, "as higher modes or attenuation", warnings);
  if (theoretical.length > 0) {
    warnings.push(`${file}: the flag T, for computed and not observed, is on ${nameLines(theoretical)}.`);
  }
  return found;
}
