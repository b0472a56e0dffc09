/** Earthquakes, from QuakeML or a table such as the text of an FDSN event service or the USGS's CSV. */
import { InputError } from "../../errors.ts";
import { distanceKm } from "../../geo/sphere.ts";
import type { Earthquake } from "../../observations/records/earthquake.ts";
import { timeText } from "../../observations/records/record.ts";
import { wrapLon } from "../places/position.ts";
import { DeclaredTable, type TableFormat } from "../table/declared-columns.ts";
import { toNumber } from "../table/number.ts";
import { parseTime } from "../table/time.ts";
import { attributeOf, elementsAt, readXml, textAt, type XmlElement } from "../table/xml.ts";
import { DEEPEST_EVENT_KM } from "./sac-header.ts";

const CLOCK = ["year", "month", "day", "hour", "minute", "second"] as const;
type Role = "time" | "date" | "lon" | "lat" | "depth" | "magnitude" | typeof CLOCK[number];

const NEEDED = "name the columns time, latitude and longitude in a header, with depth and magnitude if known";
/** Two agencies' origins for one earthquake lie within these. */
const SAME_EVENT = { seconds: 10, km: 150 };

const FORMAT: TableFormat<Role> = {
  rules: [
    { role: "time", names: /^((origin|event|utc)_?)?(date_?)?time(stamp)?(_?utc)?$|^origin$/, isLabel: true },
    { role: "date", names: /^((origin|event)_?)?date(_?utc)?$/, isLabel: true },
    { role: "lon", names: /^(ev(ent)?_?)?(lon|long|longitude|lng)$|^evlo$/, bases: ["degrees", "east"] },
    { role: "lat", names: /^(ev(ent)?_?)?(lat|latitude)$|^evla$/, bases: ["degrees", "north"] },
    { role: "depth", names: /^(ev(ent)?_?)?dep(th)?$|^evdp$/, bases: ["km"] },
    { role: "magnitude", names: /^(mag|magnitude|m[wbs]?)$/ },
    ...CLOCK.map((role) => ({ role, names: new RegExp(`^(${role}|${role.slice(0, 3)})s?$`) })),
  ],
  keys: ["lon", "lat"],
  guess: (table) => table.refuse(`it has no header; ${NEEDED}`),
  flag: (list) => `a header that says ${list}`,
};

/** In order of time, each once. */
export async function readEvents(text: string, file: string, warnings: string[]): Promise<Earthquake[]> {
  const listed = text.trimStart().startsWith("<")
    ? await readQuakeMl(text, file, warnings)
    : readTable(text, file, warnings);
  if (listed.length === 0) {
    throw new InputError("it lists no events; it must be QuakeML or a table", { file });
  }
  const events: Earthquake[] = [];
  for (const event of listed.sort((a, b) => a.time - b.time)) {
    const last = events.at(-1);
    if (
      last && event.time - last.time < SAME_EVENT.seconds &&
      distanceKm([last.lon, last.lat], [event.lon, event.lat]) < SAME_EVENT.km
    ) {
      warnings.push(
        `${file}: the event of ${timeText(last.time)} is listed again, and its earliest origin is used.`,
      );
    } else events.push(event);
  }
  return events;
}

/** NaN is unknown. Gives what is wrong, if anything. */
function checked(
  when: string,
  lon: number,
  lat: number,
  depthKm: number,
  magnitude: number,
): Earthquake | string {
  const time = parseTime(when);
  if (Number.isNaN(time) || !/:|\d{6}T?\d{6}/.test(when)) {
    return `"${when.slice(0, 40)}" is not a date and time with the year first, such as 2010-02-27T06:34:11.5`;
  }
  if (Number.isNaN(lon + lat)) return "its longitude or latitude is missing";
  if (!(Math.abs(lat) <= 90 && lon >= -180 && lon <= 360)) {
    return `longitude ${lon} and latitude ${lat} are no place`;
  }
  if (depthKm > DEEPEST_EVENT_KM || depthKm < -10) {
    return `a depth of ${depthKm} km is not an earthquake's; depths count down, and a column in metres is "depth (m)"`;
  }
  return {
    time,
    lon: wrapLon(lon),
    lat,
    ...!Number.isNaN(depthKm) && { depthKm: Math.max(0, depthKm) },
    ...!Number.isNaN(magnitude) && { magnitude },
  };
}

function readTable(text: string, file: string, warnings: string[]): Earthquake[] {
  const open = (source: string): DeclaredTable<Role> =>
    new DeclaredTable(source, file, FORMAT, undefined, warnings);
  // A space within a time would split it, where spaces part the columns.
  const hasDateColumn = /\bdate\b(?![ _]?time,)/i.test(text.slice(0, 2000));
  const table = open(hasDateColumn ? text : text.replace(/(\d{4}[-/]\d\d[-/]\d\d) (?=\d\d?:)/g, "$1T"));
  const first = (role: Role) => table.all(role)[0];
  const inParts = CLOCK.every(first);
  if (!first("lon") || !first("lat") || !(inParts || first("time") || first("date"))) table.refuse(NEEDED);
  const roles: Role[] = ["lon", "lat", "depth", "magnitude", ...inParts ? CLOCK : ["date", "time"] as const];
  const rows = table.read(...roles.map(first));
  return Array.from({ length: rows.count }, (_, row) => {
    const number = (role: Role): number => rows.find(role)?.values[row] ?? NaN;
    const label = (role: Role): string => rows.find(role)?.labels?.[number(role)] ?? "";
    const when = inParts
      ? `${CLOCK.slice(0, 3).map(number).join("-")}T${CLOCK.slice(3).map(number).join(":")}`
      : /^\d{4}/.test(label("time"))
      ? label("time")
      : `${label("date")} ${label("time")}`.trim();
    const event = checked(when, number("lon"), number("lat"), number("depth"), number("magnitude"));
    return typeof event === "string" ? rows.refuse(row, event) : event;
  });
}

async function readQuakeMl(text: string, file: string, warnings: string[]): Promise<Earthquake[]> {
  const document = await readXml(text, file, ["*.pick", "*.arrival", "*.amplitude", "*.stationMagnitude"]);
  return elementsAt(document, "quakeml", "eventParameters", "event").flatMap((event, i) => {
    if (textAt(event, "type") === "not existing") return [];
    const preferred = (name: string, pointer: string): XmlElement => {
      const all = elementsAt(event, name);
      return all.find((one) => attributeOf(one, "publicID") === textAt(event, pointer)) ?? all[0] ?? {};
    };
    const origin = preferred("origin", "preferredOriginID");
    const number = (name: string, parent: XmlElement = origin): number =>
      toNumber(textAt(parent, name, "value"));
    const read = checked(
      textAt(origin, "time", "value") ?? "",
      number("longitude"),
      number("latitude"),
      number("depth") / 1000,
      number("mag", preferred("magnitude", "preferredMagnitudeID")),
    );
    if (typeof read !== "string") return read;
    warnings.push(`${file}: event ${i + 1} is left out: ${read}.`);
    return [];
  });
}
