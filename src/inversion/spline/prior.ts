/** The ranges, constraints and smoothness of the spline model. With a `reference` they are Shen's (2014, section 2.3). */
import { InputError } from "../../errors.ts";
import { grevillePlaces } from "../../numerics/b-spline.ts";
import type { DataSet } from "../data-sets.ts";
import { type Range, toRange } from "../options.ts";
import type { PriorOptions } from "./options.ts";

/** Where each parameter stands. The crust's coefficients follow these, then the mantle's, then any of ln xi. */
export const SEDIMENT = 0,
  SEDIMENT_TOP = 1,
  SEDIMENT_BOTTOM = 2,
  COMPACTION = 3,
  SEDIMENT_VP = 4,
  SEDIMENT_XI = 5;
export const MOHO = 6, VPVS = 7, DEEP = 8, STEP_PLACE = 9, STEP = 10, CRUST = 11;
const NAMES = [
  ...[
    "sediment",
    "sediment_top_vs",
    "sediment_bottom_vs",
    "sediment_compaction",
    "sediment_vpvs",
    "sediment_xi",
  ],
  ...["moho", "crust_vpvs", "deep_vs", "crust_step_place", "crust_step"],
];

const THINNEST_CRUST_KM = 2;
/** Uniform in its logarithm, so Vsh is as likely to be above Vsv by some factor, up to 1.118, as below it. */
const XI: Range = [0.8, 1.25];
/** Top, middle and bottom: Bensen et al. (2009) find anisotropy in the middle crust. */
const XI_SPLINES = 3;
/** In km/s: how much Vs usually rises through the crust, and how much more near its top, where cracks close. */
const CRUST_RISE = 0.4, CRACKED_RISE = 0.05;

/** `value[larger] - value[smaller] + margin`, less `value[less]`, may not be negative. */
export interface Constraint {
  smaller: number;
  larger: number;
  margin: number;
  less?: number;
}

/** `value[lower] - value[upper]` is Gaussian. */
export interface Tie {
  upper: number;
  lower: number;
  mean: number;
  sd: number;
}

export interface SplinePrior {
  names: string[];
  ranges: Range[];
  constraints: Constraint[];
  ties: Tie[];
  crustCount: number;
  mantleCount: number;
  /** How many coefficients ln xi has. None in an isotropic model. */
  xiCounts: { crust: number; mantle: number };
  /** The sediment's thickness is its range times a uniform number to this power. */
  sedimentSkew: number;
}

export function splinePrior(options: PriorOptions, sets: readonly Pick<DataSet, "kind">[]): SplinePrior {
  const defaults = options.reference
    ? shenDefaults(options)
    : ownDefaults(options, sets.map(({ kind }) => kind));
  const crust = coefficients("crust", options.crust_vs ?? defaults.crust, options.crust_splines);
  const mantle = coefficients("mantle", options.mantle_vs ?? defaults.mantle, options.mantle_splines);
  const [crustXi, mantleXi] = [logXi(options, options.crust_xi), logXi(options, options.mantle_xi)];
  const sediment = toRange(options.sediment ?? defaults.sediment);
  const ofSediment = (given: number | Range): Range => toRange(sediment[1] > 0 ? given : toRange(given)[0]);
  const [sedimentVp, vpvs] = [
    options.sediment_vpvs ?? defaults.sedimentVp,
    options.crust_vpvs ?? defaults.vpvs,
  ];
  const step = toRange(options.crust_step === true ? [0, 0.6] : options.crust_step || 0),
    hasStep = step.some(Boolean);
  if (options.crust_step_place !== undefined && !hasStep) {
    throw new InputError("prior.crust_step_place needs prior.crust_step", {
      parameter: "prior.crust_step_place",
    });
  }
  // A spline never exceeds its largest coefficient.
  const capped = ([low, high]: Range): Range => {
    if (low <= options.max_vs) return [low, Math.min(high, options.max_vs)];
    throw new InputError(`a Vs range starts at ${low} km/s, above prior.max_vs`, {
      parameter: "prior.max_vs",
    });
  };
  const ranges = [
    sediment,
    ofSediment(options.sediment_top_vs ?? defaults.sedimentTop),
    ofSediment(options.sediment_bottom_vs ?? defaults.sedimentBottom),
    ofSediment(options.sediment_compaction ?? defaults.compaction),
    ofSediment(sedimentVp === "brocher" ? 1 : sedimentVp),
    ofSediment(options.anisotropy ? logOf(toRange(options.sediment_xi ?? defaults.sedimentXi)) : 0),
    toRange(options.moho ?? defaults.moho),
    toRange(vpvs === "brocher" ? 1.75 : vpvs),
    toRange(options.deep_vs),
    toRange(hasStep ? options.crust_step_place ?? [0.15, 0.85] : 0),
    step,
    ...crust.map(capped),
    ...mantle.map(capped),
    ...crustXi,
    ...mantleXi,
  ];
  const numbered = (name: string, list: Range[]): string[] => list.map((_, i) => `${name}[${i + 1}]`);
  const canBreak = ({ smaller, larger, margin, less }: Constraint): boolean =>
    ranges[larger]![0] - ranges[smaller]![1] + margin - (less === undefined ? 0 : ranges[less]![1]) < 0;
  const firstMantle = CRUST + crust.length,
    mantleRoughness = options.mantle_roughness ?? defaults.mantleRoughness;
  return {
    names: [
      ...NAMES,
      ...numbered("crust_vs", crust),
      ...numbered("mantle_vs", mantle),
      ...numbered("crust_xi", crustXi),
      ...numbered("mantle_xi", mantleXi),
    ],
    ranges,
    constraints: constraints(options, crust.length, sediment[1] > 0, hasStep).filter(canBreak),
    ties: [
      ...randomWalk(CRUST, crust.length, options.crust_roughness ?? defaults.crustRoughness, true),
      ...randomWalk(firstMantle, mantle.length, mantleRoughness, false),
    ],
    crustCount: crust.length,
    mantleCount: mantle.length,
    xiCounts: { crust: crustXi.length, mantle: mantleXi.length },
    sedimentSkew: options.sediment_skew ?? (options.sediment === undefined ? defaults.skew : 1),
  };
}

type Defaults =
  & Record<"sediment" | "sedimentTop" | "sedimentBottom" | "moho", Range>
  & Record<"compaction" | "sedimentVp" | "sedimentXi" | "vpvs", number | Range>
  & Record<"crust" | "mantle", Range | Range[]>
  & Record<"skew" | "crustRoughness" | "mantleRoughness", number>;

function ownDefaults(options: PriorOptions, kinds: DataSet["kind"][]): Defaults {
  const { water_depth, crust_splines = 7, mantle_splines = 5 } = options;
  const hasDelays = kinds.includes("rf") || kinds.includes("hk");
  return {
    sediment: [0, 16],
    skew: 3,
    sedimentTop: [0.3, 2.8],
    sedimentBottom: [0.6, 3.3],
    compaction: [0.3, 0.9],
    // A factor on Brocher's curve, where there are data that tell Vp from Vs.
    sedimentVp: hasDelays || kinds.includes("hv") || options.anisotropy ? [0.85, 1.2] : 1,
    sedimentXi: [0.7, 1.8],
    moho: [water_depth > 0 ? water_depth + 4 : 15, 75],
    // Delays trade Vp/Vs against the Moho, so a fixed ratio would give too sure a depth.
    vpvs: hasDelays ? [1.6, 1.9] : 1.75,
    crust: Array(crust_splines).fill([2.6, 4.25]),
    // The first coefficient is the Vs under the Moho. Inner ones must overshoot to make a low-velocity zone.
    mantle: Array.from({ length: mantle_splines }, (_, i) => [i === 0 ? 4 : 3.8, 4.9]),
    // Ranges that the user gives are uniform, unless a roughness comes with them.
    crustRoughness: options.crust_vs === undefined ? 0.5 : 0,
    mantleRoughness: options.mantle_vs === undefined ? 0.55 : 0,
  };
}

/** Shen (2014), table 2.2. */
function shenDefaults(options: PriorOptions): Defaults {
  const { sediment, moho, sediment_vs, crust_vs, mantle_vs } = options.reference!;
  const around = (vs: number): Range => [0.8 * vs, 1.2 * vs];
  const reach = 0.25 * Math.abs(moho - sediment - options.water_depth);
  return {
    sediment: [0, 2 * sediment],
    skew: 1,
    sedimentTop: around(sediment_vs[0]),
    sedimentBottom: around(sediment_vs[1]),
    compaction: 0.5,
    sedimentVp: 1,
    sedimentXi: 1,
    moho: [moho - reach, moho + reach],
    vpvs: 1.75,
    crust: crust_vs.map(around),
    mantle: mantle_vs.map(around),
    crustRoughness: 0,
    mantleRoughness: 0,
  };
}

/** Vs wanders down a unit, by `roughness` in km/s over the whole of it. A roughness of 0 leaves the coefficients untied. */
function randomWalk(first: number, count: number, roughness: number, isCrust: boolean): Tie[] {
  const places = grevillePlaces(count);
  return places.slice(1, roughness > 0 ? undefined : 1).map((place, i) => {
    const share = place - places[i]!, isCracked = isCrust && places[i]! < 0.1;
    return {
      upper: first + i,
      lower: first + i + 1,
      mean: (isCrust ? CRUST_RISE * share : 0) + (isCracked ? CRACKED_RISE : 0),
      sd: roughness * Math.sqrt(share) * (isCracked ? 1.6 : 1),
    };
  });
}

function logOf([low, high]: Range): Range {
  return [Math.log(low), Math.log(high)];
}

function coefficients(part: string, given: number | Range | (number | Range)[], count?: number): Range[] {
  // A list has three ranges or more, so it is never mistaken for a pair.
  if (typeof given === "number" || given.length === 2) {
    return Array.from({ length: count ?? 5 }, () => toRange(given as number | Range));
  }
  if (count === undefined || count === given.length) return given.map(toRange);
  throw new InputError(`prior.${part}_splines is ${count}, but ${given.length} ${part}_vs are given`, {
    parameter: `prior.${part}_splines`,
  });
}

function logXi({ anisotropy, xi }: PriorOptions, own: PriorOptions["crust_xi"]): Range[] {
  if (!anisotropy) return [];
  const given = own ?? xi ?? XI, isList = typeof given !== "number" && given.length > 2;
  return coefficients("xi", given, isList ? undefined : XI_SPLINES).map(logOf);
}

function constraints(
  options: PriorOptions,
  crustCount: number,
  hasSediment: boolean,
  hasStep: boolean,
): Constraint[] {
  const mantle = CRUST + crustCount;
  const list: Constraint[] = [{
    smaller: SEDIMENT,
    larger: MOHO,
    margin: -THINNEST_CRUST_KM - options.water_depth,
  }];
  const order = (smaller: number, larger: number, margin = 0): void =>
    void list.push({ smaller, larger, margin });
  if (hasSediment && options.sediment_increasing) order(SEDIMENT_TOP, SEDIMENT_BOTTOM);
  if (hasSediment && options.positive_jumps) {
    list.push({ smaller: SEDIMENT_BOTTOM, larger: CRUST, margin: 0, less: hasStep ? STEP : undefined });
  }
  if (options.positive_jumps) order(mantle - 1, mantle);
  if (options.mantle_top_increasing) order(mantle, mantle + 1);
  const drop = (options.crust_monotonic ?? options.reference !== undefined) ? 0 : options.crust_max_drop;
  for (let i = CRUST; i < mantle - 1; i++) order(i, i + 1, drop);
  return list;
}
