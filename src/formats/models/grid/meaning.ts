/** What a variable's description, its file's name and its values say that it is. */
import { canonicalName, isKnownVariable, isPerturbation } from "../../../posterior/variables.ts";
import { baseName, folderName } from "../../archive/source-file.ts";
import { parseUnit } from "../../table/units.ts";
import { type Field, type Reading, textOf, typicalSize } from "./dataset.ts";
import { type Quantity, writtenUnit } from "./labels.ts";

/** In order of precedence. */
const DESCRIPTIONS: [RegExp, string][] = [
  [/\bv ?p ?(\/|to| ) ?v ?s\b/i, "vpvs"],
  [/^(?=.*\bratio\b).*\b(p|compressional)\b[\w -]*(\bto\b|\bover\b|\/)[ -]?(s|shear)\b/i, "vpvs"],
  [/slowness/i, "slowness"],
  [/\bmoho\b|crust(al)? thickness/i, "moho"],
  [/\bgroup\b/i, "group"],
  [/\bphase\b/i, "phase"],
  [/\b1(00+)? ?\/ ?q|\bq\w{0,2} ?(\^|\*\*)? ?-1|inverse q/i, "attenuation"],
  [/\bq ?(k|kappa)\b|bulk quality/i, "qkappa"],
  [/\bq ?p\b|^(?=.*(\bq\b|quality factor)).*(\bp[ -]wave|compressional)/i, "qp"],
  [/\bq ?(s|mu|beta)?\b|quality factor/i, "qs"],
  [/attenuation/i, "attenuation"],
  [/\beta\b|η/i, "eta"],
  [/azimuthal anisotropy/i, "anisotropy"],
  [/\bphi\b|vp[vh]\S* ?\/ ?vp[vh]/i, "phi"],
  [/\b(d|dln)?xi\b|ξ|vsh ?\/ ?vsv ?\) ?(\^2|\*\*2|²)|vsh(\^2|\*\*2|²) ?\/ ?vsv/i, "xi"],
  [/vs[hv] ?[-/] ?vs[hv]/i, "radial_anisotropy"],
  [/radial anisotropy/i, "xi"],
  [/anisotropy/i, "anisotropy"],
  [/(velocity|speed|poisson'?s?) ratio|\bvs ?\/ ?vp\b/i, "ratio"],
  [/bulk[ -]sound/i, "bulk_sound_speed"],
  [/voigt.*\b(v?s[vh]?|shear)\b(?!-1)/i, "vs"],
  [/\bv?sv\b|vertically polari[sz]ed s/i, "vsv"],
  [/\bv?sh\b|horizontally polari[sz]ed s/i, "vsh"],
  [/\b(vpv|pv[ -](wave|vel))/i, "vpv"],
  [/\b(vph|ph[ -](wave|vel))/i, "vph"],
  [/\bvp\b|\bp[ -](wave|vel|speed)|compressional/i, "vp"],
  [/\bvs\b|(?<![/.\w])s[ -](wave|vel|speed)|shear[ -]?(wave|vel|speed)/i, "vs"],
  [/density|\brho\b/i, "density"],
];
const RELATIVE = /perturbation|anomal(y|ies)|\b(d|dln ?)v[ps]?[vh]?\b|δ(ln)? ?v/i;
const ELEVATION = /(?<![a-z])(dem|dtm|elev(ation)?|e?topo(graphy)?|srtm|gebco|relief|bathymetry)(?![a-z])/i;
/** What such a variable is called when its values are not those of the ratio itself. */
const LOOSER: Record<string, string> = { xi: "radial_anisotropy", qs: "attenuation", qp: "attenuation" };

/** A field's own account of itself, less any clause on what it was made from. */
export function labelsOf(field: Field): string {
  return ["long_name", "standard_name", "display_name"].map((name) => textOf(field, name).slice(0, 300))
    .map((text) =>
      text.replaceAll("_", " ").replace(/\b(from|using|based on|assuming|including|with)\b.*/i, "")
    )
    .join("; ");
}

/** Every quantity that the words speak of, the likeliest first. */
export function mentioned(said: string): string[] {
  const plain = said.replaceAll("_", " ").replace(/\bd(ln)?(?=v[ps])/gi, "");
  return DESCRIPTIONS.filter(([pattern]) => pattern.test(plain)).map(([, name]) => name);
}

export function isRelative(said: string): boolean {
  return RELATIVE.test(said);
}

/** As in `rayleigh_phase`, or `group_velocity` where no wave is named. */
export function surfaceWaveName(speed: string, said: string): string {
  const [rayleigh, love] = [/rayleigh/i.test(said), /love/i.test(said)];
  return rayleigh === love ? `${speed}_velocity` : `${love ? "love" : "rayleigh"}_${speed}`;
}

/** The variable that a file, or else its folder, is named after, as a heading: `vs`, `vs_sd`, `elevation`. */
export function variableOfFile(path: string): string | undefined {
  for (const name of [baseName(path), baseName(folderName(path))]) {
    const plain = name.replace(/([a-z]{3})([A-Z][a-z])/g, "$1_$2").replace(/vp[_-]vs/i, "vpvs").replace(
      /crust(al)?[_-]?thick(ness)?/i,
      "moho",
    );
    const found = new Set(
      plain.split(/[^a-z]+/i).filter((word) => isKnownVariable(word) || /^q[sp]$/i.test(word)).map(
        canonicalName,
      ),
    );
    const [first = ELEVATION.test(plain) ? "elevation" : undefined, second] = found;
    if (second) return undefined;
    if (!first) continue;
    const variable = /^v[ps][vh]?$/.test(first) && /pert|anom/i.test(name) ? `d${first}` : first;
    return /(?<![a-z])(sd|std|stdev|sigma|err|error|unc|uncertainty)(?![a-z])/i.test(name)
      ? `${variable}_sd`
      : variable;
  }
}

/**
 * What the description calls a field whose name is that of another kind of quantity. "Q of shear waves" speaks of Vs
 * too, so it is a rival only where the values cannot be Vs.
 */
function rivalOf(name: string, field: Field, isFitting: boolean, hasDepth: boolean): string | undefined {
  const kind = (name: string): string => name.replace(/^d?(v[ps])[vh]?$/, "$1");
  const said = mentioned(labelsOf(field)).filter((other) =>
    !(hasDepth ? /moho|phase|group/ : /moho/).test(other)
  );
  const [first] = said, own = said.findIndex((other) => kind(other) === kind(name));
  if (!first || !["vs", "vp", "density"].includes(kind(name)) || own === 0 || (own > 0 && isFitting)) {
    return undefined;
  }
  if (first === "phase" || first === "group") return surfaceWaveName(first, labelsOf(field));
  return isPerturbation(name) && /^v[ps][vh]?$/.test(first) ? `d${first}` : first;
}

/**
 * The typical value that a whole level can have. The bounds on speeds lie well outside those of PREM and ak135, and
 * allow for sediment near the surface and for the liquid core.
 */
function boundsOf(name: string, depthKm: number): [least: number, most: number] | undefined {
  const [least, most] = [depthKm >= 50 && depthKm < 2800 ? 2.2 : 0, depthKm <= 250 ? 5.5 : 8];
  if (/^vs[vh]?$/.test(name)) return [least, most];
  if (/^vp[vh]?$/.test(name)) return [least * 2.4, most * 1.9];
  if (/^q[sp]$/.test(name)) return [5, Infinity];
  return ({ xi: [0.6, 1.6], vpvs: [1.3, 10], density: [0.9, 14] } as Record<string, [number, number]>)[name];
}

/** The quantity's name, once its values have been held against its name and its description. */
export function settleName(
  { name, isStated, mean: { field, unit, name: ownName } }: Quantity,
  values: Float32Array,
  depths: number[] | undefined,
  reading: Reading,
): string {
  if (isStated || !(isPerturbation(name) || boundsOf(name, 0))) return name;
  const nodes = values.length / (depths?.length ?? 1);
  const levels = (depths ?? [0]).map((depthKm, i) => ({
    depthKm,
    size: typicalSize(values.subarray(i * nodes, (i + 1) * nodes)),
  })).filter(({ size }) => size > 0);
  // A perturbation has no range of its own. A negative fill is one whole number.
  const isSigned = unit?.base === "%" || values.some((value) => value < 0 && !Number.isInteger(value));
  // The size outranks a unit that cannot be right, as it does when the values are converted.
  const per = levels.some(({ size }) => size > 27) ? Math.max(1000, unit?.per ?? 1) : 1;
  const misfit = (name: string): (typeof levels)[number] | undefined => {
    const outside = levels.filter(({ depthKm, size }) => {
      const [least, most] = boundsOf(name, depthKm) ?? [0, Infinity];
      const value = /^(v[ps][vh]?|density)$/.test(name) ? size / per : size;
      return value < least || value > most;
    });
    const deep = levels.filter(({ depthKm }) => depthKm > 20);
    const slow = deep.filter(({ size }) => size / per < 1);
    if (!isSigned && /^v[ps][vh]?$/.test(name) && slow.length > deep.length / 2) return slow.at(-1);
    return !isSigned && outside.length > levels.length / 3 ? outside.at(-1) : undefined;
  };
  const either = (other: string): string =>
    `--columns ${name}=${field.name} or --columns ${other}=${field.name}`;

  const level = misfit(name);
  const rival = name === ownName && rivalOf(name, field, !level, depths !== undefined);
  if (rival) {
    const [fitting, another] = [name, rival].filter((name) => !misfit(name));
    const conflict = `${field.name} is named as ${name} but described as ${rival}`;
    if (!fitting || another) reading.refuse(`${conflict}; say which with ${either(rival)}`);
    reading.warn(
      `${conflict}. Its values fit ${fitting}, which it is served as. Choose with ${either(rival)}.`,
    );
    return fitting;
  }
  if (LOOSER[name] && (level || isSigned) && canonicalName(field.name) !== name) {
    const looser = LOOSER[name];
    reading.warn(
      `The values of ${field.name} do not fit ${name}, so it is ${looser}. Choose with ${either(looser)}.`,
    );
    return looser;
  }
  const written = writtenUnit(field), base = (unit ?? parseUnit(written, ["s/km", "s", "Hz"]))?.base;
  const isNoSpeed = base ? base !== "km/s" : /^(1|ratio|dimensionless|unitless|[gm]?pa|k)$/i.test(written);
  if (isNoSpeed && !isSigned && /^v[ps][vh]?$/.test(name)) {
    reading.refuse(
      `${field.name} has the unit "${written}", which is no speed; say what it is with ${either("NAME")}`,
    );
  }
  if (!level || !depths || !/^v[ps][vh]?$/.test(name)) return name;
  const other = ["xi", name.startsWith("vs") ? "vp" : "vs", "qs"].find((other) => !misfit(other)) ??
    `d${name}`;
  return reading.refuse(
    `${field.name} is about ${
      Number(level.size.toPrecision(3))
    } at ${level.depthKm} km, which fits ${other} but not ` +
      `${name}; check the unit of depth, or say which it is with ${either(other)}`,
  );
}
