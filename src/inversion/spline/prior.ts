/** The ranges and constraints of Shen's parameterisation (Shen 2014, section 2.3). */
import { InputError } from "../../errors.ts";
import { type Range, toRange } from "../options.ts";
import type { PriorOptions } from "./options.ts";

/** Where each parameter stands. The crust's coefficients follow these, then the mantle's, then any of ln xi. */
export const SEDIMENT = 0, SEDIMENT_TOP = 1, SEDIMENT_BOTTOM = 2, MOHO = 3, VPVS = 4, DEEP = 5, CRUST = 6;

const THINNEST_CRUST_KM = 2;
/** Uniform in its logarithm, so Vsh is as likely to be above Vsv by some factor, up to 1.118, as below it. */
const XI: Range = [0.8, 1.25];
/** Top, middle and bottom: Bensen et al. (2009) find anisotropy in the middle crust. */
const XI_SPLINES = 3;

/** `value[larger] - value[smaller] + margin` may not be negative. */
export interface Constraint {
  smaller: number;
  larger: number;
  margin: number;
}

export interface SplinePrior {
  names: string[];
  ranges: Range[];
  constraints: Constraint[];
  crustCount: number;
  mantleCount: number;
  /** How many coefficients ln xi has. None in an isotropic model. */
  xiCounts: { crust: number; mantle: number };
  /** The sediment's thickness is its range times a uniform number to this power. */
  sedimentSkew: number;
}

export function splinePrior(options: PriorOptions, hasReceiverFunction: boolean): SplinePrior {
  const defaults = defaultRanges(options);
  const crust = coefficients("crust", options.crust_vs ?? defaults.crust, options.crust_splines);
  const mantle = coefficients("mantle", options.mantle_vs ?? defaults.mantle, options.mantle_splines);
  const [crustXi, mantleXi] = [logXi(options, options.crust_xi), logXi(options, options.mantle_xi)];
  const sediment = toRange(options.sediment ?? defaults.sediment);
  const sedimentVs = (given: number | Range): Range => toRange(sediment[1] > 0 ? given : toRange(given)[0]);
  // A receiver function's delays trade Vp/Vs against the Moho, so a fixed ratio would give too sure a depth.
  const vpvs = options.crust_vpvs ?? (hasReceiverFunction && !options.reference ? [1.6, 1.9] as const : 1.75);
  // A spline never exceeds its largest coefficient.
  const capped = ([low, high]: Range): Range => {
    if (low <= options.max_vs) return [low, Math.min(high, options.max_vs)];
    throw new InputError(`a Vs range starts at ${low} km/s, above prior.max_vs`, {
      parameter: "prior.max_vs",
    });
  };
  const ranges = [
    sediment,
    sedimentVs(options.sediment_top_vs ?? defaults.sedimentTop),
    sedimentVs(options.sediment_bottom_vs ?? defaults.sedimentBottom),
    toRange(options.moho ?? defaults.moho),
    toRange(vpvs === "brocher" ? 1.75 : vpvs),
    toRange(options.deep_vs),
    ...crust.map(capped),
    ...mantle.map(capped),
    ...crustXi,
    ...mantleXi,
  ];
  const numbered = (name: string, list: Range[]): string[] => list.map((_, i) => `${name}[${i + 1}]`);
  return {
    names: [
      ...["sediment", "sediment_top_vs", "sediment_bottom_vs", "moho", "crust_vpvs", "deep_vs"],
      ...numbered("crust_vs", crust),
      ...numbered("mantle_vs", mantle),
      ...numbered("crust_xi", crustXi),
      ...numbered("mantle_xi", mantleXi),
    ],
    ranges,
    constraints: constraints(options, crust.length, sediment[1] > 0)
      .filter(({ smaller, larger, margin }) => ranges[larger]![0] - ranges[smaller]![1] + margin < 0),
    crustCount: crust.length,
    mantleCount: mantle.length,
    xiCounts: { crust: crustXi.length, mantle: mantleXi.length },
    sedimentSkew: options.sediment_skew ?? (options.sediment === undefined && !options.reference ? 3 : 1),
  };
}

type Defaults =
  & Record<"sediment" | "sedimentTop" | "sedimentBottom" | "moho", Range>
  & Record<"crust" | "mantle", Range | Range[]>;

function defaultRanges({ reference, water_depth, mantle_splines = 5 }: PriorOptions): Defaults {
  if (!reference) {
    return {
      sediment: [0, 10],
      sedimentTop: [0.3, 2.8],
      sedimentBottom: [0.6, 3.2],
      moho: [water_depth > 0 ? water_depth + 4 : 15, 75],
      crust: [2.6, 4.25],
      // The first coefficient is the Vs under the Moho. Inner ones must overshoot to make a low-velocity zone.
      mantle: Array.from({ length: mantle_splines }, (_, i) => [i === 0 ? 4 : 3.8, 4.9]),
    };
  }
  // Shen (2014), table 2.2.
  const around = (vs: number): Range => [0.8 * vs, 1.2 * vs];
  const reach = 0.25 * Math.abs(reference.moho - reference.sediment - water_depth);
  return {
    sediment: [0, 2 * reference.sediment],
    sedimentTop: around(reference.sediment_vs[0]),
    sedimentBottom: around(reference.sediment_vs[1]),
    moho: [reference.moho - reach, reference.moho + reach],
    crust: reference.crust_vs.map(around),
    mantle: reference.mantle_vs.map(around),
  };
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
  return coefficients("xi", given, isList ? undefined : XI_SPLINES)
    .map(([low, high]) => [Math.log(low), Math.log(high)]);
}

function constraints(options: PriorOptions, crustCount: number, hasSediment: boolean): Constraint[] {
  const mantle = CRUST + crustCount;
  const list = [{ smaller: SEDIMENT, larger: MOHO, margin: -THINNEST_CRUST_KM - options.water_depth }];
  const order = (smaller: number, larger: number, margin = 0): void =>
    void list.push({ smaller, larger, margin });
  if (hasSediment && options.sediment_increasing) order(SEDIMENT_TOP, SEDIMENT_BOTTOM);
  if (hasSediment && options.positive_jumps) order(SEDIMENT_BOTTOM, CRUST);
  if (options.positive_jumps) order(mantle - 1, mantle);
  if (options.mantle_top_increasing) order(mantle, mantle + 1);
  const drop = (options.crust_monotonic ?? options.reference !== undefined) ? 0 : options.crust_max_drop;
  for (let i = CRUST; i < mantle - 1; i++) order(i, i + 1, drop);
  return list;
}
