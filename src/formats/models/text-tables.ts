import { InputError } from "../../errors.ts";
import type { Posterior } from "../../posterior/posterior.ts";
import { baseName, folderName, type SourceFile } from "../archive/source-file.ts";
import type { Format, Part } from "./format.ts";
import { geopsyModelsAsTable, isGeopsyModels } from "./geopsy-models.ts";
import { joinDraws } from "./join-draws.ts";
import { assumedBaseWarning } from "./layers.ts";
import { isModel96, model96AsTable } from "./model96.ts";
import { placeResults, StationFinder } from "./place-by-name.ts";
import type { ReadOptions } from "./read-options.ts";
import { readTable, type Table } from "./plain-table/read-table.ts";

const NOT_A_DRAW =
  /(?<![a-z])(mean|average|avg|median|mode|best|std|stdev|sd|sigma|err|error|min|max|lower|upper|start|starting|init|initial|prior|true|ref|reference)(?![a-z])/i;

/** Plain tables, per-node files, and profile files that are each one draw. */
export const textTables: Format = {
  claim: (files) => files,

  async *read(files, options) {
    const unplaced: Table[] = [];
    for (const file of files) {
      const table = await readFile(file, options);
      if (!table.placed && options.lon === undefined) placeNamed(table, options);
      if (table.placed) yield withBaseWarning(table);
      else if (table.stations.length > 0) unplaced.push(table);
      else yield { ...table, warnings: [`${file.name} has no values, and is left out.`] };
    }
    if (unplaced.length === 0) return;

    const warnings: string[] = [];
    const places = placeResults(unplaced.map(({ file }) => file), options, warnings);
    const byHand = options.lon !== undefined;
    const groups = Map.groupBy(unplaced, (table, i) => {
      const own = table.stations[0]!;
      const { id, ...place } = places[i]!;
      const station: Posterior = Object.assign(own, place, { id: options.station ?? (own.id || id) });
      const variables = Object.keys(table.units).sort();
      return JSON.stringify([
        station.id,
        station.lon,
        station.lat,
        variables,
        byHand || folderName(table.file),
      ]);
    });
    for (const tables of groups.values()) {
      checkSeries(tables.map(({ file }) => file), byHand);
      const part = withBaseWarning(tables.length === 1 ? tables[0]! : asDraws(tables));
      yield { ...part, warnings: [...warnings, ...part.warnings] };
    }
  },
};

async function readFile(file: SourceFile, options: ReadOptions): Promise<Table> {
  const bytes = await file.bytes(), warnings: string[] = [];
  const table = isModel96(file)
    ? readTable(model96AsTable(bytes, file.name, options.maxDepthKm, warnings), file.name, {
      ...options,
      maxDepthKm: undefined,
    })
    : readTable(
      isGeopsyModels(file) ? geopsyModelsAsTable(bytes, file.name, warnings) : bytes,
      file.name,
      options,
    );
  return { ...table, warnings: [...warnings, ...table.warnings] };
}

/** A table that names its stations is placed by those names. Its own elevations are kept. */
function placeNamed(table: Table, { stations: listed }: ReadOptions): void {
  const { stations, warnings, file } = table;
  if (!listed || !stations[0]?.id) return;
  // A station listed again has a suffix such as ~2.
  const names = stations.map(({ id }) => id.replace(/~\d+$/, ""));
  const places = new StationFinder(listed, warnings).placeAll(names, names.map(() => file));
  table.stations = stations.map((station, i) => ({
    ...places[i]!,
    ...station,
    lon: places[i]!.lon,
    lat: places[i]!.lat,
  }));
  table.placed = true;
}

function withBaseWarning(table: Table): Part {
  if (table.assumedBaseKm !== undefined) table.warnings.push(assumedBaseWarning(table.assumedBaseKm));
  return table;
}

/** Draws are numbered. A mean and a standard deviation in two files look just like two draws, but for their names. */
function checkSeries(files: string[], byHand: boolean): void {
  const stem = (file: string): string => baseName(file).replace(/\d+/g, "0");
  const statistic = (file: string): string | undefined => NOT_A_DRAW.exec(baseName(file))?.[1];
  const mark = byHand ? statistic : stem;
  const odd = files.find((file) => mark(file) !== mark(files[0]!));
  if (!odd) return;
  throw new InputError(
    `is of the same place as ${files[0]}, but their names are not those of a series of draws; ` +
      "leave one out, or join them in one table with a header",
    { file: odd },
  );
}

function asDraws(tables: Table[]): Table {
  const first = tables[0]!;
  const odd = tables.find(({ units, depthDatum }) =>
    depthDatum !== first.depthDatum || Object.keys(units).some((name) => units[name] !== first.units[name])
  );
  if (odd) {
    throw new InputError(`its units or depth datum differ from those of ${first.file}`, { file: odd.file });
  }

  // Half-spaces that ended at different depths would leave the deep statistics to a biased few.
  const open = tables.filter(({ assumedBaseKm }) => assumedBaseKm !== undefined);
  const baseKm = open.reduce((base, { assumedBaseKm }) => Math.max(base, assumedBaseKm!), -Infinity);
  for (const { stations, assumedBaseKm } of open) {
    for (const { depth } of Object.values(stations[0]!.profiles)) {
      depth.forEach((km, i) => depth[i] = km === Math.fround(assumedBaseKm!) ? baseKm : km);
    }
  }
  const warnings = tables.flatMap((table) => table.warnings);
  warnings.push(
    "Profile files of one place are read as its draws. Every file counts, so leave out any burn-in.",
  );
  return {
    ...first,
    stations: [joinDraws(tables.map(({ file, stations }) => ({ file, station: stations[0]! })))],
    assumedBaseKm: open.length > 0 ? baseKm : undefined,
    warnings,
  };
}
