/** Answers as CSV in long form: one header row, then one row for each place, depth and variable. */
import { csvFormatRow } from "d3-dsv";
import { STATISTICS } from "../../posterior/statistics.ts";
import type {
  AnswerHeader,
  PointAnswer,
  PointsAnswer,
  ProfileAnswer,
  Statistics,
  SurfaceAnswer,
  Value,
} from "../../query/answers.ts";
import { isPeriodAxis } from "../../query/periods.ts";
import type { TransectRows } from "../../query/transect.ts";

type Cell = string | number | null | undefined;

/** Every answer has all of these, so that files from different models can be joined end to end. An aligned one adds `align`. */
const SOURCE_COLUMNS = [
  "variable",
  "unit",
  "level",
  "uncertainty",
  "model",
  "version",
  "depth_datum",
  "synthetic",
  "picked",
  "minus",
];

const POINT_COLUMNS = ["lon", "lat", "depth", ...STATISTICS, "nearest_station_km"];

export function pointCsv(answer: PointAnswer): string {
  const { lon, lat, depth, nearestStationKm } = answer;
  return table(answer, POINT_COLUMNS, [
    [lon, lat, depth, ...five(answer, (value) => value), nearestStationKm, ...source(answer)],
  ]);
}

export function pointsCsv(answer: PointsAnswer): string {
  return [...pointsCsvPieces(answer)].join("");
}

const POINTS_A_PIECE = 500;

export function* pointsCsvPieces(answer: PointsAnswer): Generator<string> {
  const { lon, lat, depth, nearestStationKm } = answer;
  const from = line(source(answer));
  let piece = table(answer, POINT_COLUMNS, []);
  for (let i = 0; i < lon.length; i++) {
    const cells = [lon[i], lat[i], depth[i], ...five(answer, (values) => values[i]), nearestStationKm[i]];
    piece += `${line(cells)},${from}\n`;
    if (i % POINTS_A_PIECE > 0) continue;
    yield piece;
    piece = "";
  }
  yield piece;
}

/** Surfaces follow the profile, as rows with their own `variable` and no depth. */
export function profileCsv(answer: ProfileAnswer): string {
  const { lon, lat, nearestStationKm } = answer;
  const from = source(answer);
  return table(answer, POINT_COLUMNS, [
    ...answer.depth.map((
      depth,
      d,
    ) => [lon, lat, depth, ...five(answer, (values) => values[d]), nearestStationKm, ...from]),
    ...surfacesOf(answer).map((
      [surface, from],
    ) => [lon, lat, null, ...five(surface, (value) => value), nearestStationKm, ...from]),
  ]);
}

/** Surfaces follow the section, as rows with their own `variable` and no depth. */
export function transectCsv(answer: TransectRows): string {
  return [...transectCsvPieces(answer)].join("");
}

/** A piece for each place. Only the numbers are formatted for each row, of which there can be two million. */
export function* transectCsvPieces(answer: TransectRows): Generator<string> {
  yield table(answer, ["distance", "lon", "lat", "depth", ...STATISTICS], []);
  const places = answer.distance.map((distance, i) => line([distance, answer.lon[i], answer.lat[i]]));
  const [depths, from] = [answer.depth.map(cellText), line(source(answer))];
  const rows = STATISTICS.map((stat) => answer[stat][Symbol.iterator]());
  for (const place of places) {
    const columns: (Value[] | undefined)[] = rows.map((row) => row.next().value);
    let piece = "";
    depths.forEach((depth, d) => {
      piece += `${place},${depth}`;
      for (const values of columns) piece += `,${cellText(values?.[d])}`;
      piece += `,${from}\n`;
    });
    yield piece;
  }
  for (const [surface, from] of surfacesOf(answer)) {
    yield places.map((place, i) => `${place},,${line([...five(surface, (values) => values[i]), ...from])}\n`)
      .join("");
  }
}

function five<T>(statistics: Statistics<T>, pick: (values: T) => Value | undefined): Cell[] {
  return STATISTICS.map((stat) => pick(statistics[stat]));
}

function source(header: AnswerHeader): Cell[] {
  const { variable, unit, level, uncertainty, model, version, depthDatum, synthetic, picked, minus } = header;
  const datum = isPeriodAxis(header.axis) ? null : depthDatum;
  const cells = [variable, unit, level, uncertainty, model, version, datum, `${!!synthetic}`, picked, minus];
  return header.align ? [...cells, header.align] : cells;
}

function surfacesOf<T>(
  answer: AnswerHeader & { surfaces: Record<string, SurfaceAnswer<T>> },
): [SurfaceAnswer<T>, Cell[]][] {
  return Object.entries(answer.surfaces).map(([variable, surface]) => {
    const { unit, uncertainty, picked } = surface;
    return [surface, source({ ...answer, variable, unit, uncertainty, picked })];
  });
}

function table({ axis, align }: AnswerHeader, usual: string[], rows: Cell[][]): string {
  const columns = usual.map((name) => name === "depth" && isPeriodAxis(axis) ? "period_s" : name);
  const heading = [...columns, ...SOURCE_COLUMNS, ...align ? ["align"] : []];
  return [heading, ...rows].map((row) => `${line(row)}\n`).join("");
}

export function line(cells: Cell[]): string {
  return csvFormatRow(cells.map(cellText));
}

function cellText(cell: Cell): string {
  if (typeof cell !== "string") return Number.isFinite(cell) ? String(cell) : "";
  // A spreadsheet runs a cell that starts with one of these; after an apostrophe it is text.
  return /^(\s*[=+\-@]|[\t\r])/.test(cell) && !/^-\d+(\.\d+)?$/.test(cell) ? `'${cell}` : cell;
}
