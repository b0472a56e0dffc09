/** A 1-D model, as a grid that is the same everywhere. */
import { checkRock } from "../../../forward/check-layers.ts";
import type { GridModel, GridVariable } from "../../../volume/grid-model.ts";
import { isModel96, model96Rows, readModel96 } from "../model96.ts";
import type { ReadOptions } from "../read-options.ts";
import { baseName, type SourceFile } from "../../archive/source-file.ts";
import { looseRows, warnUnused } from "../../table/lines.ts";
import { Reading } from "./dataset.ts";
import { EVERYWHERE } from "./nodes.ts";

const COLUMNS = [["vp", "km/s"], ["vs", "km/s"], ["density", "g/cm3"], ["qp", ""], ["qs", ""]] as const;

export function isTaup({ name }: SourceFile): boolean {
  return /\.(nd|tvel)$/i.test(baseName(name));
}

export async function readReference(file: SourceFile, options: ReadOptions): Promise<GridModel> {
  const reading = new Reading(file.name);
  const bytes = await file.bytes();
  const { rows, mohoKm } = isModel96(file)
    ? {
      rows: model96Rows(
        readModel96(bytes, file.name, reading.warnings),
        options.maxDepthKm,
        reading.warnings,
      ),
      mohoKm: undefined,
    }
    : readTaup(bytes, reading);
  const everywhere = (values: number[]): Float32Array =>
    Float32Array.from(values.flatMap((value) => Array(4).fill(value)));
  const depths = rows.map(([depth]) => depth!);
  const variables: Record<string, GridVariable> = {};
  COLUMNS.slice(0, rows[0]!.length - 1).forEach(([name, unit], i) => {
    variables[name] = { unit, depths, mean: everywhere(rows.map((row) => row[i + 1]!)) };
  });
  if (mohoKm !== undefined) variables.moho = { unit: "km", depths: null, mean: everywhere([mohoKm]) };
  reading.warn(
    "The model has no position, so it is the same everywhere. Give --lon and --lat to make it a station.",
  );
  return { ...EVERYWHERE, variables, warnings: reading.warnings };
}

/** TauP's two formats: depth, Vp, Vs and perhaps density, Qp and Qs, under two titles or among named discontinuities. */
function readTaup(bytes: Uint8Array, reading: Reading): { rows: number[][]; mohoKm?: number } {
  const rows: number[][] = [];
  let mohoKm: number | undefined;
  const lines = looseRows(bytes, reading.file).filter(({ cells }) => cells.length > 0);
  const titles = lines.splice(0, lines.findIndex(({ numbers }) => numbers && numbers.length >= 3));
  warnUnused(
    reading.file,
    titles.slice(2).map(({ line }) => line),
    "as text above the table",
    reading.warnings,
  );
  for (const { text, line, numbers } of lines) {
    if (/^[a-z][\w -]*$/i.test(text) && !/\s\d/.test(text)) {
      if (/^(mantle|moho)$/i.test(text)) mohoKm = rows.at(-1)![0];
      continue;
    }
    const width = rows[0]?.length ?? Math.min(numbers?.length ?? 3, 6);
    if (numbers?.length !== width) {
      return reading.refuse(`the row must be ${width} numbers, from depth, Vp and Vs on`, line);
    }
    const [depth, vp, vs, density] = numbers as [number, number, number, number?];
    if (depth < (rows.at(-1)?.[0] ?? -10) || depth > 6400) {
      reading.refuse(`depth ${depth} km is out of order, or not in the Earth`, line);
    }
    checkRock(vp, vs, density, { file: reading.file, line });
    rows.push(numbers);
  }
  return rows.length > 1
    ? { rows, mohoKm }
    : reading.refuse("it needs at least two rows of depth, Vp and Vs");
}
