/** Station positions, from the text or the StationXML of an FDSN station service. */
import { InputError } from "../../errors.ts";
import { wrapLon } from "./position.ts";
import { headText, type SourceFile } from "../archive/source-file.ts";
import { toUtf8 } from "../table/encoding.ts";
import { parseHeading } from "../table/heading.ts";
import { isNumber, parseCell } from "../table/number.ts";
import { readRows } from "../table/rows.ts";
import { looseRows } from "../table/lines.ts";
import { openTable } from "../table/text-table.ts";
import type { Unit } from "../table/units.ts";
import { attributeOf, elementsAt, readXml, textAt } from "../table/xml.ts";

/** One epoch of a station or of one of its channels. */
export interface ListedStation {
  network: string;
  code: string;
  lon: number;
  lat: number;
  elevationM?: number;
  /** ISO 8601, or empty. */
  start: string;
  end?: string;
  /** The rest are given only by a list of channels. */
  location?: string;
  channel?: string;
  azimuth?: number;
  dip?: number;
}

const CHANNEL_ROLES = ["location", "channel", "azimuth", "dip"] as const;
type Role =
  | "network"
  | "station"
  | "lon"
  | "lat"
  | "elevation"
  | "start"
  | "end"
  | typeof CHANNEL_ROLES[number];
type Cells = Partial<Record<Role, string>>;
const ROLES = ["network", "station", "lon", "lat", "elevation"];

export function isStationList(file: SourceFile): boolean {
  return /<(\w+:)?FDSNStationXML|^#?\s*Network\s*\|\s*Station\s*\|.*\|\s*StartTime/im.test(headText(file));
}

/** With `mayBeBare`, rows with no header are network, station, lon, lat and elevation, the first and last optional. */
export async function readStationList(
  bytes: Uint8Array | string,
  file: string,
  mayBeBare: boolean = false,
): Promise<ListedStation[]> {
  const text = new TextDecoder().decode(toUtf8(bytes, file, []));
  const stations = text.trimStart().startsWith("<")
    ? await readStationXml(text, file)
    : readText(text, file, mayBeBare);
  if (stations.length > 0) return stations;
  throw new InputError(
    "lists no stations; it must be FDSN station text, StationXML down to stations, or a table of station, lon and lat",
    {
      file,
    },
  );
}

function readText(text: string, file: string, mayBeBare: boolean): ListedStation[] {
  const roleOf = (heading: string): string => {
    const { role, name } = parseHeading(heading);
    return /^start/i.test(heading)
      ? "start"
      : /^end_?(time|date)?$/i.test(heading)
      ? "end"
      : CHANNEL_ROLES.some((role) => role === heading.toLowerCase())
      ? heading.toLowerCase()
      : /^(name|code|id)$/.test(name)
      ? "name"
      : ROLES.includes(role)
      ? role
      : "ignore";
  };
  // Joined answers of several data centres each have a header, perhaps of another level.
  const lines = text.split(/\r\n?|\n/);
  const starts = lines.flatMap((line, i) => {
    const roles = line.slice(0, 1000).split(/[|,;\t]|\s+(?![([])/).map(roleOf);
    return roles.includes("lon") && roles.includes("lat") && /station|name/.test(roles.join()) ? [i] : [];
  });
  if (starts.length === 0 && mayBeBare) return bareRows(text, file);
  return starts.flatMap((start, part) => {
    const own = lines.slice(start, starts[part + 1]);
    if (!own.slice(1).some((line) => /^\s*[^#\s].*\d/.test(line))) return [];
    const table = openTable(
      "\n".repeat(start) + own.join("\n"),
      file,
      (heading) => roleOf(heading) !== "ignore",
      [],
    );
    const roles = table.headings?.map(roleOf) ?? [];
    if (!roles.includes("station")) roles[roles.indexOf("name")] = "station";
    if (!["station", "lon", "lat"].every((role) => roles.includes(role))) {
      throw new InputError("the header does not fit the rows below it", { file, line: start + 1 });
    }
    const specs = roles.map((role, i) => (
      { text: role, name: role, role: roles.indexOf(role) === i ? role : "ignore", isLabel: true }
    ));
    const rows = readRows(table, specs);
    return Array.from({ length: rows.count }, (_, row) => {
      const cells = rows.columns.map(({ role, labels, values }) => [role, labels![values[row]!]]);
      return listed(
        Object.fromEntries(cells),
        file,
        rows.lineOf(row),
        (role) => parseHeading(table.headings![roles.indexOf(role)] ?? "").unit,
      );
    });
  });
}

/** A title may stand above the rows. A station's code may be a number. */
function bareRows(text: string, file: string): ListedStation[] {
  const rows = looseRows(text, file).filter(({ cells }) => cells.length > 0);
  const first = rows.findIndex(({ cells }) => cells.filter(isNumber).length >= 2);
  return (first < 0 ? [] : rows.slice(first)).map(({ cells, line }) => {
    const hasNetwork = cells.length > 3 &&
      (!isNumber(cells[1]!) || /^\w\w? \d+$/.test(cells.slice(0, 2).join(" ")));
    const [network, station, lon, lat, elevation] = hasNetwork ? cells : ["", ...cells];
    return listed({ network, station, lon, lat, elevation }, file, line);
  });
}

async function readStationXml(text: string, file: string): Promise<ListedStation[]> {
  return elementsAt(await readXml(text, file, ["*.Channel"]), "FDSNStationXML", "Network").flatMap((
    network,
  ) =>
    elementsAt(network, "Station").map((station) => {
      const [lon, lat, elevation] = ["Longitude", "Latitude", "Elevation"].map((name) =>
        textAt(station, name)
      );
      const codes = { network: attributeOf(network, "code"), station: attributeOf(station, "code") };
      return listed({ ...codes, start: attributeOf(station, "startDate"), lon, lat, elevation }, file);
    })
  );
}

function listed(
  cells: Cells,
  file: string,
  line?: number,
  unitOf?: (role: string) => Unit | undefined,
): ListedStation {
  const number = (role: keyof Cells): number => {
    const text = cells[role] ?? "", cell = parseCell(text, text.includes(".") ? "." : ",");
    const unit = cell?.unit?.base === "degrees" ? unitOf?.(role) : cell?.unit ?? unitOf?.(role);
    return (cell?.value ?? NaN) * (unit?.base === "km" ? 1000 / unit.per : Math.sign(unit?.per ?? 1));
  };
  const [lon, lat, elevationM] = [number("lon"), number("lat"), number("elevation")];
  if (/^\s*-?\d,\d{3}\s*$/.test(cells.elevation ?? "") && cells.lat?.includes(".")) {
    throw new InputError(
      `the elevation "${cells.elevation}" has a comma, but the latitude a decimal point: remove the comma`,
      { file, line },
    );
  }
  if (!cells.station) throw new InputError("a station has no code", { file, line });
  if (!(Math.abs(lat) <= 90 && lon >= -180 && lon <= 360)) {
    throw new InputError(
      `station ${cells.station} has longitude "${cells.lon ?? ""}" and latitude "${
        cells.lat ?? ""
      }", which is no place`,
      { file, line },
    );
  }
  const elevation = elevationM > -12000 && elevationM < 9000 ? { elevationM } : {};
  return {
    network: cells.network ?? "",
    code: cells.station,
    lon: wrapLon(lon),
    lat,
    ...elevation,
    start: cells.start ?? "",
    ...cells.end && { end: cells.end },
    ...cells.channel &&
      { location: cells.location, channel: cells.channel, azimuth: number("azimuth"), dip: number("dip") },
  };
}
