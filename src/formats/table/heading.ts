import type { DepthDatum } from "../../posterior/posterior.ts";
import { canonicalName, isKnownVariable } from "../../posterior/variables.ts";
import type { ColumnSpec, NumberRows, ReadColumn } from "./rows.ts";
import { parseUnit, words } from "./units.ts";

const ROLES = {
  station: "station sta stn station_id station_name station_code stationid stationname sta_name stnm",
  network: "network net network_code",
  lon: "lon long longitude lng stlo station_lon station_longitude",
  lat: "lat latitude stla station_lat station_latitude",
  elevation: "elevation elev altitude stel station_elevation",
  depth: "depth dep depths",
  top: "top top_depth depth_top layer_top z_top ztop depth_to_top",
  bottom: "bottom base bottom_depth depth_bottom layer_bottom z_bottom zbot",
  thickness: "thickness thick layer_thickness thk h",
  draw: "draw draw_id sample sample_id realization realisation member iteration iter model_id",
  chain: "chain chain_id",
  weight: "weight weights wt multiplicity",
  ignore: "ignore index layer row unnamed_0",
};

export type Role = keyof typeof ROLES | "value" | "sd";

/** Headings that have a role only where no plainer heading has it. */
export const FALLBACKS = new Map<string, Role>([
  ["name", "station"],
  ["site", "station"],
  ["code", "station"],
  ["node", "station"],
  ["id", "station"],
  ["x", "lon"],
  ["y", "lat"],
  ["z", "depth"],
]);

/** Headings of a value that do not say what it is of. */
export const NAMELESS = new Set(["mean", "v", "vel", "velocity", "speed", "value"]);

export type Column = ReadColumn<Heading>;
export type Rows = NumberRows<Heading>;

export interface Heading extends ColumnSpec {
  role: Role;
  /** The variable, for a value or its standard deviation. Empty for a bare `sd`. */
  name: string;
  /** What stood in brackets and is not a unit that we know. */
  remark?: string;
  datum?: DepthDatum;
  /** Of an sd: the numbers are its square. */
  isVariance?: boolean;
}

const ROLE_OF = new Map<string, Role>(
  Object.entries(ROLES).flatMap(([role, names]) =>
    names.split(" ").map((name) => [name, role as Role] as const)
  ),
);
const SD =
  "standard_deviation|std_dev|st_dev|stddev|stdev|std|sd|1?_?sigma|sig|error|err|uncertainty|uncert|unc";
const SD_NAME = new RegExp(`^(?:(?:${SD})(?:_of)?(?:_(.+))?|(.+?)_?(?:${SD}))$`);
const MEAN_NAME = /^(?:(?:mean|avg|average|est)_(.+)|(.+?)_?(?:mean|avg|average))$/;
const DATUM =
  /[ _,]*(?:below[ _](?:the[ _])?(?:(?:mean[ _])?(sea)[ _-]?level|(?:free[ _])?surface)|(?<![a-z])(b\.?(?:m\.?)?s\.?l)\b\.?)/i;

const MEAN_RADIUS = /\b(relative to|below|from) (an? |the )?(mean )?(earth('?s)? radius|radius of 6371)/i;

export function statedDatum(text: string): DepthDatum | undefined {
  const match = DATUM.exec(text);
  if (match) return match[1] || match[2] ? "sea-level" : "surface";
  return MEAN_RADIUS.test(text) ? "sea-level" : undefined;
}

/** `rho` is also the symbol of electrical resistivity, which its unit shows. */
export function resistivityName(unit: string): string | undefined {
  if (/ohm|ω/i.test(unit.normalize("NFKC"))) {
    return /log|\bln\b/i.test(unit) ? "log_resistivity" : "resistivity";
  }
}

export function parseHeading(text: string): Heading {
  if (/^(±|\+\/?-)$/.test(text)) return { text, role: "sd", name: "" };
  const heading: Heading = { text, role: "value", name: "", datum: statedDatum(text.slice(0, 200)) };
  const bare = text.slice(0, 200).replace(DATUM, "").replace(/[([{]([^)\]}]*)[)\]}]/g, (_, inner: string) => {
    const unit = parseUnit(inner);
    if (unit) heading.unit = unit;
    else if (SD_NAME.test(canonicalName(inner))) return ` ${inner} `;
    else if (!/^(mean|-|1|)$/i.test(inner.trim())) heading.remark = inner.trim();
    return " ";
  });
  const parts = words(bare.replace(/([a-z]{3})([A-Z])/g, "$1 $2"));
  // The whole name comes first, so that V_s is not V in degrees south.
  for (let from = 1; from < parts.length && !heading.unit && !isKnownVariable(parts.join("_")); from++) {
    const unit = parseUnit(parts.slice(from).join("_"));
    const stem = parts.slice(0, parts[from - 1] === "in" ? from - 1 : from);
    const isAngle = unit && ["degrees", "east", "north"].includes(unit.base);
    if (
      !unit || stem.at(-1) === "ohm" ||
      (isAngle && !["lon", "lat"].includes(ROLE_OF.get(stem.join("_")) ?? ""))
    ) continue;
    heading.unit = unit;
    parts.length = stem.length;
  }
  const name = nameByUnit(parts.join("_"), heading);
  const resistivity = name === "density" && resistivityName(text.slice(0, 200));
  if (resistivity) return { ...heading, name: resistivity };
  const role = ROLE_OF.get(name);
  if (role) return { ...heading, role, name };
  if (name === "") return { ...heading, role: "ignore" };

  const sd = SD_NAME.exec(name);
  const of = variableName(sd?.[1] ?? sd?.[2] ?? "");
  // Without a break before it, the ending counts only on a name that we know: vsstd, but not zerr.
  if (sd && (!sd[2] || name[sd[2].length] === "_" || isKnownVariable(of))) {
    return { ...heading, role: "sd", name: of };
  }
  return { ...heading, name: variableName(name) };
}

/** Some headings mean something only with their unit, as `s (km/s)` does, or are a unit and no more. */
function nameByUnit(name: string, heading: Heading): string {
  const bare = parseUnit(name || "-") ?? (name ? undefined : heading.unit);
  if (bare?.base === "g/cm3" || bare?.base === "km/s" && name.includes("_")) {
    heading.unit = bare;
    return bare.base === "g/cm3" ? "density" : "velocity";
  }
  const [, before, wave, after] =
    /^(vel(?:ocity)?_?)?([ps])(?:_?wave)?(_?(?:vel(?:ocity)?|speed))?$/.exec(name) ?? [];
  return wave && (before || after || heading.unit?.base === "km/s") ? `v${wave}` : canonicalName(name);
}

function variableName(name: string): string {
  // The EARS survey's heading for crustal thickness.
  if (name === "est_thick") return "moho";
  const mean = MEAN_NAME.exec(name);
  const plain = canonicalName(mean?.[1] ?? mean?.[2] ?? name);
  // Every object has a property of this name, so a record could not tell whether it held the variable.
  return plain === "constructor" ? "constructor_value" : plain;
}

export function isRecognised({ role, name }: Heading): boolean {
  return role === "value"
    ? isKnownVariable(name) || FALLBACKS.has(name) || NAMELESS.has(name)
    : role !== "ignore";
}
