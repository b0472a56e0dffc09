/** What the records offer: their stations, and each station's channels by day. No sample is read. */
import { resolve, sep } from "node:path";
import { indexArchive, type IndexedChannel } from "../../formats/waveforms/archive.ts";
import { rejectedFile } from "../../formats/waveforms/record-file.ts";
import type { Fault } from "../../observations/noise/screen.ts";
import { DAY_SECONDS } from "../../observations/records/record.ts";
import type { Rejection } from "../../observations/rf/trace.ts";
import { type Counts, Tally } from "../../observations/tally.ts";
import { channelFault, type Sensors, stationOf, windowOf } from "./sensors.ts";
import type { Member, State } from "./state.ts";

/** A station's channels on each day, with only that day's extents. */
export type Calendar = Map<number, IndexedChannel[]>;

export interface Survey {
  calendars: Map<string, Calendar>;
  /** Of files and of channels. */
  counts: Counts[];
}

export function survey(records: string[], out: string, step: number, rejected: Rejection[]): Survey {
  // The correlations may lie among the records.
  const inside = resolve(out) + sep,
    isOwn = (file: string): boolean => resolve(file).startsWith(inside) && /COR_[^\\/]*\.SAC$/.test(file);
  const unread: Rejection[] = [], files = new Tally("files"), channels = new Tally("channels");
  const indexed = indexArchive(records, unread).filter(({ extents }) =>
    !extents.every(({ file }) => isOwn(file))
  );
  const read = new Set(indexed.flatMap(({ extents }) => extents.map(({ file }) => file)));
  files.keep(read.size);
  for (const [name, faults] of Map.groupBy(unread, rejectedFile)) {
    if (isOwn(name)) continue;
    if (!read.has(name)) files.drop(faults[0]!.reason);
    for (const fault of faults) rejected.push(fault);
  }
  const calendars = new Map<string, Calendar>();
  for (const channel of indexed) {
    const reason = channelFault(channel, step), id = stationOf(channel);
    if (!calendars.has(id)) calendars.set(id, new Map());
    if (reason) channels.drop(reason), rejected.push({ name: channel.id, reason });
    else channels.keep(), enter(calendars.get(id)!, channel);
  }
  return { calendars, counts: [files.counts(), channels.counts()] };
}

/** Records that only spill over midnight make no day. */
function enter(calendar: Calendar, channel: IndexedChannel): void {
  const days = new Map<number, IndexedChannel>();
  for (const extent of channel.extents) {
    for (let day = Math.floor(extent.start / DAY_SECONDS); day * DAY_SECONDS < extent.end; day++) {
      const [from, to] = windowOf(day);
      if (extent.end <= from || extent.start >= to) continue;
      if (!days.has(day)) days.set(day, { ...channel, extents: [] });
      days.get(day)!.extents.push(extent);
    }
  }
  for (const [day, own] of days) calendar.set(day, [...calendar.get(day) ?? [], own]);
}

/**
 * Adds a station to the state, or moves it to its newest position. It has three components, for good, if they can be
 * used on at least half of the days on which its vertical can.
 */
export function enrol(
  state: State,
  id: string,
  calendar: Calendar,
  sensors: Sensors,
  warnings: Set<string>,
): Member | Fault {
  const days = [...calendar].sort(([a], [b]) => b - a),
    known = state.stations.find((station) => station.id === id);
  if (days.length === 0) return { reason: "no usable channel" };
  const place =
    days.values().flatMap(([day, channels]) => channels.map((channel) => sensors.placement(channel, day)))
      .find(({ lon, lat }) => Math.abs(lon!) <= 360 && Math.abs(lat!) <= 90) ?? known;
  if (!place) return { reason: "no position: give --stations, or StationXML" };
  const site = { lon: place.lon!, lat: place.lat!, elevationM: place.elevationM };
  if (known) {
    if (known.lon !== site.lon || known.lat !== site.lat) delete state.written;
    return Object.assign(known, site);
  }
  const tried = (components: 1 | 3): (Fault | undefined)[] =>
    days.map(([day, channels]) => sensors.choose(channels, day, { ...site, components }))
      .map((sensor) => "reason" in sensor ? sensor : undefined);
  const usable = (faults: (Fault | undefined)[]): number => faults.filter((fault) => !fault).length;
  const hasHorizontals = state.settings.components === "all" &&
    days.some(([, channels]) => channels.some(({ channel }) => !/z$/i.test(channel)));
  const one = tried(1), three = hasHorizontals ? tried(3) : [];
  if (usable(one) + usable(three) === 0) {
    return three[0] && one[0]!.reason === "no vertical" ? three[0] : one[0]!;
  }
  const components = 2 * usable(three) >= usable(one) ? 3 : 1;
  if (hasHorizontals && components === 1) {
    warnings.add(`Only the vertical of ${id} is used: ${three.find(Boolean)!.reason}.`);
  }
  state.stations.push({ id, ...site, components });
  return state.stations.at(-1)!;
}
