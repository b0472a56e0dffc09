interface Variable {
  label: string;
  unit: string;
  /** Other spellings, as `canonicalName` leaves them. */
  aliases?: string[];
  /** One number a station, not a function of depth. */
  surface?: true;
}

const VARIABLES = new Map<string, Variable>(Object.entries({
  vs: {
    label: "Vs",
    unit: "km/s",
    aliases: [
      "v_s",
      "beta",
      "s_velocity",
      "s_wave_velocity",
      "shear_velocity",
      "shear_wave_velocity",
      "shear_speed",
      "shear_wave_speed",
    ],
  },
  vsv: { label: "Vsv", unit: "km/s", aliases: ["v_sv"] },
  vsh: { label: "Vsh", unit: "km/s", aliases: ["v_sh"] },
  vp: { label: "Vp", unit: "km/s", aliases: ["v_p", "p_velocity", "p_wave_velocity"] },
  vpv: { label: "Vpv", unit: "km/s" },
  vph: { label: "Vph", unit: "km/s" },
  density: { label: "Density", unit: "g/cm3", aliases: ["rho", "dens"] },
  vpvs: { label: "Vp/Vs", unit: "", aliases: ["vp_vs", "vp_vs_ratio", "vpvs_ratio"] },
  xi: { label: "Radial anisotropy (xi)", unit: "" },
  dvs: {
    label: "Vs perturbation",
    unit: "%",
    aliases: ["vs_perturbation", "vs_anomaly", "dvs_vs", "dlnvs", "dln_vs"],
  },
  dvp: {
    label: "Vp perturbation",
    unit: "%",
    aliases: ["vp_perturbation", "vp_anomaly", "dvp_vp", "dlnvp", "dln_vp"],
  },
  dvsv: { label: "Vsv perturbation", unit: "%" },
  dvsh: { label: "Vsh perturbation", unit: "%" },
  moho: {
    label: "Moho depth",
    unit: "km",
    surface: true,
    aliases: ["moho_depth", "depth_to_moho", "crustal_thickness", "crust_thickness"],
  },
  sediment: {
    label: "Sediment thickness",
    unit: "km",
    surface: true,
    aliases: ["sediments", "sed", "sediment_thickness", "sediment_depth", "sed_thickness"],
  },
  basement: { label: "Basement depth", unit: "km", surface: true, aliases: ["basement_depth"] },
  lab: { label: "Lithosphere-asthenosphere boundary", unit: "km", surface: true, aliases: ["lab_depth"] },
  water_depth: { label: "Water depth", unit: "km", surface: true },
  vs_narrowing: { label: "Narrowing of the Vs prior", unit: "" },
  moho_narrowing: { label: "Narrowing of the Moho prior", unit: "", surface: true },
  moho_jump: { label: "Vs jump across the Moho", unit: "km/s", surface: true },
  "z1.0": { label: "Depth to Vs 1.0 km/s (Z1.0)", unit: "km", surface: true, aliases: ["z1_0", "z1p0"] },
  "z2.5": { label: "Depth to Vs 2.5 km/s (Z2.5)", unit: "km", surface: true, aliases: ["z2_5", "z2p5"] },
  vs30: { label: "Vs30", unit: "km/s", surface: true },
  upper_crust: { label: "Upper crustal Vs", unit: "km/s", surface: true },
  middle_crust: { label: "Middle crustal Vs", unit: "km/s", surface: true },
  lower_crust: { label: "Lower crustal Vs", unit: "km/s", surface: true },
}));

/** Of what Lithoscope computes. A file's column of such a name gets no special reading. */
const LABELS = new Map([
  ["rhat", "R-hat"],
  ["crust_step", "Depth of the step in the crust"],
  ["anisotropy_cos", "Anisotropy, cosine term"],
  ["anisotropy_sin", "Anisotropy, sine term"],
  ["anisotropy_averaged_cos", "Averaged anisotropy, cosine term"],
  ["anisotropy_averaged_sin", "Averaged anisotropy, sine term"],
]);

const ALIASES = new Map<string, string>(
  [...VARIABLES].flatMap(([name, { aliases = [] }]) => aliases.map((alias) => [alias, name] as const)),
);

/** Lower case, and safe as a path segment or URL parameter. Empty if the name has no Latin letter or digit. */
export function canonicalName(name: string): string {
  const plain = name.normalize("NFKD").toLowerCase()
    .replace(/\p{M}/gu, "")
    .replaceAll("ρ", "rho").replaceAll("ξ", "xi").replaceAll("δ", "d").replaceAll("σ", "sigma")
    // A dot survives only as a decimal point, as in z2.5.
    .replace(/(?<!\d)\.|\.(?!\d)/g, "_")
    .replace(/[^a-z0-9.]+/g, "_")
    .replace(/^_/, "").slice(0, 64).replace(/[_.]$/, "");
  return ALIASES.get(plain) ?? plain;
}

/** The unit in which a variable is kept; "" for a ratio or a variable that we do not know. */
export function defaultUnit(name: string): string {
  return VARIABLES.get(canonicalName(name))?.unit ?? "";
}

/** A label for a legend or an axis, without the unit. */
export function describeVariable(name: string): string {
  const canonical = canonicalName(name);
  return VARIABLES.get(canonical)?.label ?? LABELS.get(canonical) ??
    canonical.charAt(0).toUpperCase() + canonical.slice(1).replaceAll("_", " ");
}

/** Whether a value of 0 means water. */
export function isShearSpeed(name: string): boolean {
  return /^vs([vh]|_?(voigt|iso))?$/.test(canonicalName(name));
}

/** Whether it is a departure from a reference, in percent or not, as `dvs` is. */
export function isPerturbation(name: string): boolean {
  const canonical = canonicalName(name);
  return /^d(ln_?)?(v[ps]?[vh]?|rho|density)(_|$)|_(perturbation|anomaly)$/.test(canonical);
}

export function isKnownVariable(name: string): boolean {
  return VARIABLES.has(canonicalName(name));
}

/** Whether the name is of a known quantity that has no depth, such as `moho`. */
export function isSurfaceName(name: string): boolean {
  return VARIABLES.get(canonicalName(name))?.surface ?? false;
}
