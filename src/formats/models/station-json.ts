/** One station in JSON. It is rewritten as the plain table, so that both forms have the same units and checks. */
import { csvFormat } from "d3-dsv";
import { InputError, TooLargeError } from "../../errors.ts";
import type { StationSet } from "../../posterior/posterior.ts";
import { isSurfaceName } from "../../posterior/variables.ts";
import type { ReadOptions } from "./read-options.ts";
import { parseHeading } from "../table/heading.ts";

type Fields = Record<string, unknown>;

/** The station's tables, and what only JSON can say. */
export interface JsonStation extends Pick<StationSet, "depthDatum" | "synthetic" | "warnings"> {
  /** The name that the document gives. */
  id?: string;
  /** A second table holds surfaces that the first would take for profiles. */
  tables: string[];
}

/** What an answer says besides the posterior. */
const DESCRIPTIVE = new Set(
  "model version level uncertainty nearestStationKm median lower upper picked".split(" "),
);

export function stationJsonTables(text: string, file: string, options: ReadOptions): JsonStation {
  const refuse = (reason: string): never => {
    throw new InputError(reason, { file, parameter: "body" });
  };
  let document: unknown;
  try {
    // Python writes a missing value as NaN, which JSON lacks.
    const strict = text.replace(/"(?:[^"\\]|\\.)*"?|\bNaN\b/g, (token) => token === "NaN" ? "null" : token);
    document = JSON.parse(strict);
  } catch (error) {
    refuse(`is not JSON: ${(error as Error).message}`);
  }
  const writer = new TableWriter(file, options.maxBytes ?? Infinity, refuse);
  if (Array.isArray(document) && document.length > 0 && document.every(isFields)) {
    return { tables: [writer.table(document)], warnings: [] };
  }
  if (!isFields(document)) {
    return refuse("must be a station, as an object, or the rows of a table, as objects");
  }
  return readStation(document, writer, refuse);
}

function readStation(document: Fields, writer: TableWriter, refuse: (reason: string) => never): JsonStation {
  const { id, station, depthDatum, synthetic, surfaces, draws, variable, unit, mean, sd, weights, ...rest } =
    document;
  if (rest.minus !== undefined) refuse("is a difference of two models, not a station");
  if (depthDatum != null && depthDatum !== "surface" && depthDatum !== "sea-level") {
    refuse('depthDatum must be "surface" or "sea-level"');
  }
  if (id != null && station != null && String(id) !== String(station)) refuse("id and station differ");
  if (surfaces != null && !isFields(surfaces)) refuse("surfaces must be an object, by name");
  const warnings: string[] = [];
  const name = String(variable ?? "vs");
  const [fields, others]: [Fields, Fields] = [Object.create(null), Object.create(null)];
  for (const [key, value] of Object.entries(rest)) {
    if (DESCRIPTIVE.has(key) || isEmpty(value)) continue;
    addQuantity(fields, key === "depths" ? "depth" : key, value);
  }
  if (!isEmpty(mean)) addQuantity(fields, name, { mean, sd, unit });
  else if (!isEmpty(sd)) fields[`${name}_sd`] = sd;
  for (const [key, value] of Object.entries(surfaces ?? {})) {
    if (isFields(value) && value.picked) warnings.push(`${key} was picked, not given, and is left out.`);
    else addQuantity(isSurfaceName(parseHeading(key).name) ? fields : others, key, value);
  }
  if (typeof draws === "number" && draws > 1 && !isEmpty(mean)) {
    warnings.push(`The body summarises ${draws} draws. It is stored as a Gaussian of that mean and sd.`);
  }
  if (weights != null) fields.weight = weights;
  const list = Array.isArray(draws) && draws.length > 0 ? draws : undefined;
  if (!list && !isEmpty(draws) && typeof draws !== "number") refuse("draws must be an array");
  const own = list?.map((draw): Fields => isFields(draw) ? draw : { [name]: draw });
  const rows = writer.rows(fields, own);
  const tables = [writer.table(rows)];
  if (Object.keys(others).length > 0) {
    const shared = Object.entries(fields).filter(([key]) => ["lon", "lat"].includes(parseHeading(key).role));
    if (Object.values(others).some(Array.isArray)) {
      refuse(`surfaces ${Object.keys(others).join(", ")} must each be a number, or a mean and sd`);
    }
    tables.push(writer.table([{ ...Object.fromEntries(shared), ...others }]));
  }
  return {
    id: (id ?? station) == null ? undefined : String(id ?? station),
    tables,
    depthDatum: (depthDatum ?? undefined) as JsonStation["depthDatum"],
    synthetic: synthetic === true,
    warnings,
  };
}

/** A quantity is its values, or `{mean, sd, unit}`. */
function addQuantity(fields: Fields, name: string, value: unknown): void {
  if (!isFields(value) || !("mean" in value)) fields[name] = value;
  else if (!isEmpty(value.mean)) {
    const unit = value.unit ? ` (${value.unit})` : "";
    fields[name + unit] = value.mean;
    if (!isEmpty(value.sd)) fields[`${name}_sd${unit}`] = value.sd;
  }
}

class TableWriter {
  #bytes = 0;

  constructor(
    private readonly file: string,
    private readonly maxBytes: number,
    private readonly refuse: (reason: string) => never,
  ) {}

  /** In an ensemble, an array of arrays is by draw and then by depth, and a surface or weight is by draw. */
  rows(fields: Fields, draws?: Fields[]): Fields[] {
    const entries = Object.entries(fields);
    const isNested = (value: unknown): boolean => Array.isArray(value) && Array.isArray(value[0]);
    const isDeep = entries.some(([key]) => ["depth", "top", "thickness"].includes(parseHeading(key).role));
    const isEnsemble = draws || entries.some(([, value]) => isNested(value)) ||
      !isDeep && !("draw" in fields) && entries.some(([, value]) => Array.isArray(value));
    if (!isEnsemble) return this.#profile(fields, "");
    const byDraw = entries.filter(([key, value]) => {
      const { role, name } = parseHeading(key);
      return isNested(value) || Array.isArray(value) && (role === "weight" || isSurfaceName(name));
    }) as [string, unknown[]][];
    const count = this.#length(draws ? [["draws", draws], ...byDraw] : byDraw, "", "draws");
    if (count === undefined) return this.#profile(fields, "");
    return Array.from({ length: count }, (_, draw) => {
      const own = Object.fromEntries(byDraw.map(([key, values]) => [key, values[draw]]));
      return this.#profile({ ...fields, ...own, ...draws?.[draw], draw }, `in draw ${draw + 1}, `);
    }).flat();
  }

  table(rows: Fields[]): string {
    const columns = new Set(rows.flatMap(Object.keys));
    if (columns.size === 0) this.refuse("holds no values");
    this.#spend(rows.length * columns.size);
    for (const row of rows) {
      for (const [key, cell] of Object.entries(row)) {
        if (cell !== null && typeof cell !== "number" && typeof cell !== "string") {
          this.refuse(`${key} must hold numbers, not ${JSON.stringify(cell)?.slice(0, 40)}`);
        }
        if (typeof cell === "string") this.#spend(cell.length);
      }
    }
    return `${csvFormat(rows, [...columns])}\n`;
  }

  #profile(fields: Fields, place: string): Fields[] {
    const entries = Object.entries(fields);
    const arrays = entries.filter(([, value]) => Array.isArray(value)) as [string, unknown[]][];
    const length = this.#length(arrays, place, "values") ?? 1;
    this.#spend(8 * length * entries.length);
    return Array.from(
      { length },
      (_, i) =>
        Object.fromEntries(entries.map(([key, value]) => [key, Array.isArray(value) ? value[i] : value])),
    );
  }

  #length(arrays: [string, unknown[]][], place: string, items: string): number | undefined {
    const [first] = arrays;
    const odd = arrays.find(([, values]) => values.length !== first![1].length);
    if (odd) {
      this.refuse(
        `${place}${odd[0]} has ${odd[1].length} ${items}, but ${first![0]} has ${first![1].length}`,
      );
    }
    return first?.[1].length;
  }

  /** A value given once is repeated on every row, so a small document can stand for a huge table. */
  #spend(bytes: number): void {
    if ((this.#bytes += bytes) <= this.maxBytes) return;
    throw new TooLargeError(`as a table, it is larger than the limit of ${this.maxBytes} bytes`, {
      file: this.file,
    });
  }
}

function isFields(value: unknown): value is Fields {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

function isEmpty(value: unknown): boolean {
  return value == null || Array.isArray(value) && value.every((each) => each === null);
}
