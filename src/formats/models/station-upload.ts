import { InputError, listNames } from "../../errors.ts";
import type { StationSet } from "../../posterior/posterior.ts";
import { Intake } from "../archive/intake.ts";
import type { ReadOptions } from "./read-options.ts";
import { readBytes } from "./read.ts";
import { stationJsonTables } from "./station-json.ts";
import { toUtf8 } from "../table/encoding.ts";
import { hasStationColumn, readTable } from "./plain-table/read-table.ts";
import { unpack } from "../sources/unpack.ts";

type UploadOptions = ReadOptions & { station: string };

const NAME = "body";

/** Exactly the named station, as a table or JSON, gzipped or not. The content says which: clients mislabel it. */
export async function readStationUpload(bytes: Uint8Array, options: UploadOptions): Promise<StationSet> {
  const files = await unpack(bytes, NAME, bytes.length, new Intake(options));
  if (files.length !== 1 || files[0]!.name !== NAME) {
    return onlyStation(await readBytes(bytes, NAME, options), options.station);
  }
  const plain = await files[0]!.bytes();
  const decoder = new TextDecoder();
  const utf8 = toUtf8(plain, NAME, []);
  // JSON behind a comment or a fence counts too, so that its error says what is wrong with it.
  const isJson = /^\s*[[{]|\n\s*\{\s*"/.test(decoder.decode(utf8.subarray(0, 1024)));
  return isJson ? await readJson(decoder.decode(utf8), options) : await readText(plain, options);
}

async function readText(bytes: Uint8Array, options: UploadOptions): Promise<StationSet> {
  const set = onlyStation(await readBytes(bytes, NAME, options), options.station);
  if (options.lon === undefined || !hasStationColumn(bytes, NAME, options)) return set;
  // An import renames a table that has no position. Here, another name means that the wrong file was sent.
  const { placed, stations } = readTable(bytes, NAME, { ...options, station: undefined });
  if (!placed) checkName(stations[0]?.id || undefined, options.station);
  return set;
}

async function readJson(text: string, options: UploadOptions): Promise<StationSet> {
  const { id, tables, depthDatum, synthetic, warnings } = stationJsonTables(text, NAME, options);
  checkName(id, options.station);
  const sets: StationSet[] = [];
  try {
    for (const table of tables) {
      sets.push(await readText(new TextEncoder().encode(table), { ...options, maxBytes: undefined }));
    }
  } catch (error) {
    if (!(error instanceof InputError) || error.line === undefined) throw error;
    // Its lines are those of a table that the user never saw.
    const reason = error.reason.replace(/\bline (\d+)/g, (_, line) => `row ${line - 1}`);
    const row = error.line > 1 ? `row ${error.line - 1}: ` : "";
    throw new InputError(row + reason, { file: NAME, parameter: error.parameter ?? NAME });
  }
  const [set, more] = sets as [StationSet, StationSet?];
  Object.assign(set.stations[0]!.surfaces, more?.stations[0]?.surfaces);
  if (depthDatum && set.depthDatum && depthDatum !== set.depthDatum) {
    throw new InputError("depthDatum contradicts the name of the depths", { file: NAME, parameter: NAME });
  }
  return {
    ...set,
    units: { ...more?.units, ...set.units },
    depthDatum: depthDatum ?? set.depthDatum,
    synthetic,
    warnings: [...warnings, ...sets.flatMap((each) => each.warnings)],
  };
}

function onlyStation(set: StationSet, station: string): StationSet {
  const ids = set.stations.map(({ id }) => id);
  if (ids.length > 1) {
    throw new InputError(`holds ${ids.length} stations (${listNames(ids)}). Send one, or import the file`, {
      file: NAME,
      parameter: NAME,
    });
  }
  checkName(ids[0], station);
  return set;
}

function checkName(found: string | undefined, station: string): void {
  if (found === undefined || found === station) return;
  throw new InputError(`is of station ${JSON.stringify(found)}, not ${JSON.stringify(station)}`, {
    file: NAME,
    parameter: "id",
  });
}
