/** The felsic fraction under one place. */
import type { Uncertainty } from "../posterior/statistics.ts";
import type { AnswerHeader, Statistics, Value } from "../query/answers.ts";
import { crustalSpeeds, selectShear } from "./crustal-speeds.ts";
import { type EndMembers, felsicFractions } from "./felsic-fraction.ts";
import { type Conditions, pressureMPa, warming } from "./geotherm.ts";
import { levelsOf } from "./levels.ts";
import { locateProbability } from "../posterior/knots.ts";
import { toValue, toValues } from "../query/json-number.ts";
import type { ModelSource } from "../query/model-source.ts";
import { checkPlace } from "../query/place.ts";
import { checkLevel, type Selection } from "../query/selection.ts";

export interface CompositionOptions {
  members: EndMembers;
  /** What a reader must know about the end members. */
  caveat?: string;
  conditions: Conditions;
  variable?: string;
  depths?: string;
  pick?: string;
}

export interface CompositionProfile extends AnswerHeader, Statistics<Value[]> {
  lon: number;
  lat: number;
  depth: number[];
  /** Kelvins above the surface's temperature, and MPa. */
  warming: Value[];
  pressure: Value[];
  assumptions: string;
  warnings: string[];
}

export const DEEPEST_KM = 60;

export function compositionProfile(
  model: ModelSource,
  { lon, lat, ...options }: CompositionOptions & { lon: number; lat: number; level?: number },
): CompositionProfile {
  checkPlace(lon, lat);
  const { conditions } = options;
  const level = checkLevel(options.level);
  const selection = selectShear(model, options.variable);
  const depth = levelsOf(selection, options.depths, 60, DEEPEST_KM)!;
  const { speeds, ground, warnings } = crustalSpeeds(
    model,
    selection,
    { lon: [lon], lat: [lat] },
    depth,
    conditions,
    options.pick,
  );
  const { mean, sd, quantiles } = felsicFractions(speeds, options.members);
  const quantile = (p: number): Value[] => {
    const { knot, fraction } = locateProbability(p);
    return toValues(
      quantiles[knot]!.map((below, k) =>
        Math.min(1, Math.max(0, below + fraction * (quantiles[knot + 1]![k]! - below)))
      ),
    );
  };
  const buried = depth.map((km) => Math.max(0, km - ground[0]!));
  return {
    ...selection.header,
    ...options.caveat && { caveats: [...selection.header.caveats ?? [], options.caveat] },
    variable: "felsic_fraction",
    unit: "",
    level,
    uncertainty: uncertaintyOf(selection),
    lon,
    lat,
    depth,
    mean: toValues(mean),
    sd: toValues(sd),
    median: quantile(0.5),
    lower: quantile((1 - level) / 2),
    upper: quantile((1 + level) / 2),
    warming: buried.map((km) => toValue(warming(conditions, km))),
    pressure: buried.map((km) => toValue(pressureMPa(conditions, km))),
    assumptions: assumptions(options),
    warnings,
  };
}

export function uncertaintyOf({ header }: Selection): Uncertainty {
  return header.uncertainty.includes("interpolation") ? "posterior+interpolation" : "posterior";
}

export function assumptions({ members: { felsic, mafic }, conditions: c, pick }: CompositionOptions): string {
  return `After Gao (2019), section 5.6. Felsic Vs ${felsic.join(" ± ")} and mafic ${
    mafic.join(" ± ")
  } km/s at ` +
    `${c.referencePressure} MPa and surface temperature; ${c.dvdt} km/s/K and ${c.dvdp} km/s/MPa; heat flow ` +
    `${c.heatFlow} mW/m², ${c.mantleShare} of it from the mantle; conductivity ${c.conductivity} W/m/K; heat scale ` +
    `${c.heatScale} km; density ${c.density} g/cm³${
      pick ? `; Moho picked by ${pick}` : ""
    }. Intervals take these as exact.`;
}
