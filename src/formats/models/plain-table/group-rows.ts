import { listNames } from "../../../errors.ts";
import { positionId, samePosition } from "../../places/position.ts";
import { isSpeed } from "./columns.ts";
import type { Rows } from "../../table/heading.ts";

export interface StationRows {
  /** Empty, and the position NaN, where the table does not give them. */
  id: string;
  lon: number;
  lat: number;
  /** The row numbers of each draw. A table without draws has one list. */
  draws: Uint32Array[];
}

export function hasDepth(rows: Rows): boolean {
  return Boolean(rows.find("depth") ?? rows.find("top") ?? rows.find("thickness"));
}

/** Stations and their draws in order of first appearance. Their rows need not be adjacent. */
export function groupRows(rows: Rows, warnings: string[], hasStationList: boolean): StationRows[] {
  const [station, network, lon, lat, draw, chain] =
    (["station", "network", "lon", "lat", "draw", "chain"] as const)
      .map((role) => rows.find(role));
  const keys = [station, network, lon, lat].flatMap((column) => column ? [column.values] : []);
  const rowIsStation = !hasDepth(rows) && !draw;
  const canPlace = lon || (station && hasStationList);
  if (rowIsStation && !canPlace && rows.count > 1) {
    rows.refuse(1, "there are several rows, but no depth, draw, or lon and lat columns to tell them apart");
  }

  type Entry = StationRows & { firstRow: number; groups: Map<number, number>; copies: number };
  const entries = new Map<string, Entry>();
  const repeated: string[] = [];
  const entryAt = (row: number): Entry => {
    const position = { lon: lon?.values[row] ?? NaN, lat: lat?.values[row] ?? NaN };
    const [code, net] = [station, network].map((column) => column?.labels?.[column.values[row]!]);
    if (code === "") rows.refuse(row, "the station has no name");
    let id = code === undefined ? (lon ? positionId(position) : "") : net ? `${net}.${code}` : code;
    const known = entries.get(id);
    if (known && rowIsStation) {
      repeated.push(id);
      const name = id;
      while (entries.has(id)) id = `${name}~${++known.copies}`;
    } else if (known) {
      if (!lon || samePosition(known, position)) return known;
      rows.refuse(
        row,
        `station "${id}" is at ${position.lon}, ${position.lat} here, but at ${known.lon}, ${known.lat} on line ` +
          rows.lineOf(known.firstRow),
      );
    } else if (!canPlace && entries.size > 0) {
      rows.refuse(
        row,
        "there are several stations, but no lon and lat columns; add them, or give --stations",
      );
    }
    const entry: Entry = { id, ...position, draws: [], firstRow: row, groups: new Map(), copies: 1 };
    entries.set(id, entry);
    return entry;
  };

  const groupOf = new Uint32Array(rows.count);
  const sizes: number[] = [];
  let [entry, lastKey, group] = [entryAt(0), -1, 0];
  for (let row = 0; row < rows.count; row++) {
    let moved = rowIsStation;
    for (let i = 0; i < keys.length && !moved; i++) moved = keys[i]![row] !== keys[i]![row - 1];
    if (moved && row > 0) entry = entryAt(row);
    const key = draw ? draw.values[row]! + (chain ? chain.values[row]! * draw.labels!.length : 0) : 0;
    if (moved || key !== lastKey) {
      if (draw?.labels?.[draw.values[row]!] === "") rows.refuse(row, `column "${draw.text}" has no value`);
      group = entry.groups.get(key) ?? sizes.push(0) - 1;
      entry.groups.set(key, group);
      lastKey = key;
    }
    groupOf[row] = group;
    sizes[group]!++;
  }

  const stations = [...entries.values()];
  if (repeated.length > 0) {
    if (repeated.length >= rows.count / 2 && rows.columns.some(({ name }) => isSpeed(name))) {
      rows.refuse(0, "stations have several rows, but there is no depth column; name it with --columns");
    }
    warnings.push(
      `Stations listed more than once are all kept, with ~2, ~3, ... added: ${listNames(repeated)}.`,
    );
  }
  const alike = Map.groupBy(
    station ? stations : [],
    ({ id }) => id.normalize("NFKC").toLowerCase().replace(/\s|\.$/g, ""),
  );
  const twins = [...alike.values()].filter((list) => list.length > 1).map((list) =>
    list.map(({ id, firstRow }) => `"${id}" (line ${rows.lineOf(firstRow)})`).join(" and ")
  );
  if (twins.length > 0) {
    warnings.push(
      `Names that differ only in case or spaces are kept as different stations: ${listNames(twins)}.`,
    );
  }
  if (station && lon && hasDepth(rows) && stations.length === rows.count && rows.count > 2) {
    if (new Set(stations.map(positionId)).size <= rows.count / 2) {
      rows.refuse(
        1,
        `column "${station.text}" names rows, not stations; leave it out with --columns ignore=${station.number}`,
      );
    }
  }

  const ends = new Uint32Array(sizes.length);
  for (let i = 1; i < sizes.length; i++) ends[i] = ends[i - 1]! + sizes[i - 1]!;
  const order = new Uint32Array(rows.count);
  for (let row = 0; row < rows.count; row++) order[ends[groupOf[row]!]!++] = row;
  return stations.map(({ id, lon, lat, groups }) => ({
    id,
    lon,
    lat,
    draws: [...groups.values()].map((group) => order.subarray(ends[group]! - sizes[group]!, ends[group])),
  }));
}
