/** Whether the model and its prior suit the data. Chains can converge on a posterior that fails both tests. */
import { mean } from "d3-array";
import type { Fit, Flag } from "../posterior/report.ts";
import { type Column, valueAt } from "./columns.ts";
import type { Range } from "./options.ts";

const LARGEST_MISFIT = 2, LEAST_P_VALUE = 0.01;
/** The share of a range that is its edge. */
const EDGE = 0.05;
/** A pile is this share of the draws or more, and this many times the prior's share. */
const LEAST_SHARE = 0.25, LEAST_GAIN = 4;
/** The range of Vs under the Moho is so tight that sound stations often put a third of their draws in its edge. */
const LEAST_MANTLE_SHARE = 0.4;
/** Of the draws in the edge, the share in its outer half. With fewer, the posterior has died away before the limit. */
const LEAST_OUTER = 0.4;

export function fitFlags(fits: Record<string, Fit>): Flag[] {
  return Object.entries(fits).flatMap(([name, { misfit, pValue = 1 }]): Flag[] => {
    if (misfit < LARGEST_MISFIT && pValue >= LEAST_P_VALUE) return [];
    const odds = pValue < LEAST_P_VALUE ? ", and noise would miss so widely less than once in 100 times" : "";
    const message = `${name} is poorly fitted: its RMS residual is ${misfit.toFixed(1)} times its stated ` +
      `errors${odds}. Check the data and their errors, or give the model more freedom.`;
    return [{ kind: "misfit", subject: name, message }];
  });
}

/** Each is NaN for a model that lacks it. */
const BOUNDED = {
  moho: { label: "The Moho", unit: " km", of: ({ surfaces }: Column) => surfaces.moho! },
  sediment: {
    label: "The sediment's thickness",
    unit: " km",
    of: ({ surfaces }: Column) => surfaces.sediment!,
  },
  crust_vpvs: {
    label: "The crust's Vp/Vs",
    unit: "",
    of: ({ profiles: { vs, vpvs }, surfaces: { moho, sediment } }: Column) => {
      const seaFloor = vs!.depth[vs!.value.findIndex(Boolean)]!;
      return vpvs && moho ? valueAt(vpvs, (seaFloor + sediment! + moho) / 2) : NaN;
    },
  },
  mantle_vs: {
    label: "Vs under the Moho",
    unit: " km/s",
    of: ({ profiles, surfaces: { moho } }: Column) => moho ? valueAt(profiles.vs!, moho) : NaN,
  },
};

/** The ranges that a sampler's prior sets. `option` widens one, and `upperOption` its upper end, if that takes more. */
export type Limits = {
  [Name in keyof typeof BOUNDED]?: { range: Range; option: string; upperOption?: string };
};

export function edgeFlags(posterior: Column[], prior: Column[], limits: Limits): Flag[] {
  return Object.entries(BOUNDED).flatMap(([subject, { label, unit, of }]) => {
    const limit = limits[subject as keyof Limits];
    if (!limit || limit.range[0] === limit.range[1]) return [];
    const { range, option, upperOption = option } = limit, edge = EDGE * (range[1] - range[0]);
    // Bare rock is no fault of the prior.
    return (subject === "sediment" ? [1] : [0, 1]).flatMap((end): Flag[] => {
      const within = (columns: Column[], reach: number): number =>
        mean(columns, (column) => Number(Math.abs(of(column) - range[end]!) <= reach)) ?? 0;
      const [share, before] = [within(posterior, edge), within(prior, edge)];
      const least = subject === "mantle_vs" ? LEAST_MANTLE_SHARE : LEAST_SHARE;
      if (share < Math.max(least, LEAST_GAIN * before)) return [];
      if (within(posterior, edge / 2) < LEAST_OUTER * share) return [];
      const amount = (value: number, digits: number): string => Number(value.toPrecision(digits)) + unit;
      const message = `${label} piles against the prior's ${end ? "upper" : "lower"} limit of ` +
        `${amount(range[end]!, 4)}: ${Math.round(100 * share)}% of the draws are within ${
          amount(edge, 2)
        } of it, ` +
        `against ${Math.round(100 * before)}% of the prior. Widen ${end ? upperOption : option}.`;
      return [{ kind: "prior-edge", subject, message }];
    });
  });
}
