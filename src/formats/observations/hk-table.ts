/** A table of H-kappa picks, one row a station, such as the EARS survey's summary or what `rf hk` writes. */
import { greatest } from "d3-array";
import { NotFoundError } from "../../errors.ts";
import { parseRayParameter } from "../../forward/ray-parameter.ts";
import { distanceKm } from "../../geo/sphere.ts";
import { conversionTimes, type HkPick, USUAL_PICK } from "../../observations/hk-pick.ts";
import type { Site } from "../../observations/nodes.ts";
import type { ConversionTimes } from "../../observations/station-data.ts";
import { DeclaredTable, type TableFormat } from "../table/declared-columns.ts";

const ROLES = [
  "station",
  "network",
  "lon",
  "lat",
  "h",
  "h_sd",
  "kappa",
  "kappa_sd",
  "vp",
  "p",
  "events",
] as const;
type Role = typeof ROLES[number] | "sd";

export interface HkTableOptions extends Pick<HkPick, "vp" | "rayParameter"> {
  columns?: string;
}

/** Codes are used again in other networks and years, so a row further off than this is another station's. */
const SAME_PLACE_KM = 10;

const H = "(est_)?(h|moho(_?depth)?|(crust(al)?_?)?thick(ness)?)";
const KAPPA = "(est_)?(k|κ|kappa|vp_?vs(_ratio)?)";
const SD = "(sd|std(_?dev)?|st_?dev|standard_deviation|σ|sig(ma)?|err(or)?|unc(ert(ainty)?)?)";
const errorOf = (name: string): RegExp => new RegExp(`^(${name}_?${SD}|(${SD}|d)_?${name})$`);

const FORMAT: TableFormat<Role> = {
  rules: [
    {
      role: "station",
      names: /^(sta|stn|station|site|net_sta|code|id|name)(_?(id|code|name))?$/,
      isLabel: true,
    },
    { role: "network", names: /^net(work)?(_code)?$/, isLabel: true },
    { role: "lon", names: /^(sta(tion)?_)?(lon|long|longitude|stlo)$/, bases: ["degrees", "east"] },
    { role: "lat", names: /^(sta(tion)?_)?(lat|latitude|stla)$/, bases: ["degrees", "north"] },
    { role: "h", names: new RegExp(`^${H}$`), bases: ["km"] },
    { role: "h_sd", names: errorOf(H), bases: ["km"] },
    { role: "kappa", names: new RegExp(`^${KAPPA}$`) },
    { role: "kappa_sd", names: errorOf(KAPPA) },
    { role: "sd", names: new RegExp(`^${SD}$`), bases: ["km"] },
    { role: "vp", names: /^((assumed|crustal|mean|avg)_?)?vp(_assumed)?$/, bases: ["km/s"] },
    { role: "p", names: /^(p|ray_?p(aram(eter)?)?|slowness)$/, bases: ["s/km"] },
    { role: "events", names: /^(n|((n|no|num|number)_?(of_)?)?(eqs?|events?|earthquakes|rfs?|traces))$/ },
  ],
  keys: ["h", "kappa"],
  guess: (table) => table.refuse(`there is no header. ${HINT}`),
  flag: (list) => `columns = "${list}"`,
};

const HINT =
  'Name the columns in a header, or give them in order, as columns = "station,h,h_sd,kappa,kappa_sd"';

/** What it returns throws a `NotFoundError` for a station with no pick. A row's values are checked when it is used. */
export function readHkTable(
  text: string,
  file: string,
  options: HkTableOptions,
  warnings: string[],
): (site: Site) => ConversionTimes {
  const table = new DeclaredTable(text, file, FORMAT, options.columns, warnings);
  const rows = table.read(...chooseColumns(table, options));
  const columns = new Map(rows.columns.map((column) => [column.role, column]));
  const number = (role: Role, row: number): number | undefined => {
    const value = columns.get(role)?.values[row];
    return Number.isNaN(value) ? undefined : value;
  };
  const label = (role: Role, row: number): string => columns.get(role)?.labels?.[number(role, row)!] ?? "";
  const entries = Array.from({ length: rows.count }, (_, row) => {
    const { network, code } = splitId(label("station", row));
    return { row, code, network: network || label("network", row).toUpperCase() };
  }).filter(({ row }) => number("h", row) !== undefined && number("kappa", row) !== undefined);
  const byCode = Map.groupBy(entries, ({ code }) => code);

  return (site) => {
    const lack = (reason: string): never => {
      throw new NotFoundError(reason, { file });
    };
    const { network, code } = splitId(site.id);
    const named = byCode.get(code)?.filter((entry) =>
      !network || !entry.network || entry.network === network
    );
    if (!named?.length) return lack(`has no pick for ${site.id}`);
    const away = named.map(({ row }) =>
      distanceKm([site.lon, site.lat], [number("lon", row) ?? NaN, number("lat", row) ?? NaN])
    );
    const near = named.filter((_, i) => !(away[i]! > SAME_PLACE_KM));
    if (near.length === 0) lack(`its ${code} is ${Math.round(Math.min(...away))} km from the station`);
    if (away.some(Number.isNaN) && new Set(near.map(({ network }) => network)).size > 1) {
      lack(`has ${code} in several networks, so name the station as NET.STA`);
    }
    const { row } = greatest(near, ({ row }) => number("events", row) ?? 0)!, p = number("p", row);
    return conversionTimes({
      moho: number("h", row)!,
      vpvs: number("kappa", row)!,
      mohoSd: number("h_sd", row),
      vpvsSd: number("kappa_sd", row),
      vp: number("vp", row) ?? options.vp,
      rayParameter: p === undefined ? options.rayParameter : parseRayParameter(p),
      events: number("events", row),
    }, { file, line: rows.lineOf(row) });
  };
}

function chooseColumns(table: DeclaredTable<Role>, { vp }: HkTableOptions): DeclaredTable<Role>["columns"] {
  table.columns.forEach((column, i) => {
    // A bare "StdDev" or "±" belongs to the column before it.
    const before = table.columns[i - 1]?.role;
    if (column.role !== "sd" && !/^(±|\+\/?-)/.test(column.text)) return;
    if ((before === "h" || before === "kappa") && table.all(`${before}_sd`).length === 0) {
      Object.assign(column, { role: `${before}_sd`, bases: before === "h" ? ["km"] : [] });
    }
  });
  const chosen = ROLES.flatMap((role) => {
    const found = table.all(role);
    if (found.length === 0 && ["station", "h", "kappa"].includes(role)) {
      table.refuse(`there is no column of ${role} among ${table.describe()}. ${HINT}`);
    }
    // EARS gives the codes first, and later the full names under the same headings.
    if (found.length > 1 && !found[0]!.isLabel) {
      const cure = table.flag(`${role}=${table.numberOf(found[0]!)}`);
      table.refuse(`${table.describe(found)} may each be ${role}; choose one, as with ${cure}`);
    }
    return found.find(({ name }) => /^(sta|net)/.test(name)) ?? found.slice(0, 1);
  });
  const lacks = (role: Role): boolean => table.all(role).length === 0;
  if (lacks("vp") && vp === undefined) {
    table.warn(`the stacks are taken to have assumed a Vp of ${USUAL_PICK.vp} km/s; give vp if they did not`);
  }
  if (lacks("h_sd")) table.warn(`H has no standard deviation, and is given ${USUAL_PICK.mohoSd} km`);
  if (lacks("kappa_sd")) table.warn(`kappa has no standard deviation, and is given ${USUAL_PICK.vpvsSd}`);
  return chosen;
}

/** Such tables may be joined end to end. */
export function hkTableText({ id, lon, lat }: Partial<Site>, pick: Required<HkPick>): string {
  const cells = {
    // A name comes from a file's header, and must neither split the row nor run in a spreadsheet.
    station: id?.replace(/^[=+@-]|[^\p{L}\p{N}._-]/gu, "_"),
    lon: lon?.toFixed(4),
    lat: lat?.toFixed(4),
    h: pick.moho.toFixed(2),
    h_sd: pick.mohoSd.toFixed(2),
    kappa: pick.vpvs.toFixed(3),
    kappa_sd: pick.vpvsSd.toFixed(3),
    vp: pick.vp,
    ray_parameter: pick.rayParameter.toFixed(4),
    events: pick.events,
  };
  return `${Object.keys(cells)}\n${Object.values(cells)}\n`;
}

function splitId(id: string): { network: string; code: string } {
  const dot = id.indexOf("."), name = id.toUpperCase();
  return { network: name.slice(0, Math.max(0, dot)), code: name.slice(dot + 1) };
}
