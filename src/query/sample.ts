/** Reads a selection at scattered places. */
import { checkpoint } from "../checkpoint.ts";
import { type Statistic, STATISTICS } from "../posterior/statistics.ts";
import { sampleColumns } from "../volume/columns.ts";
import type { Field } from "../volume/field.ts";
import { Scatter } from "../volume/scatter.ts";
import type { Statistics, SurfaceAnswer, Value } from "./answers.ts";
import { difference, type Sampler } from "./difference.ts";
import { toValues } from "./json-number.ts";
import { isInGap, isPeriodAxis } from "./periods.ts";
import type { Selection } from "./selection.ts";

export interface Places {
  lon: ArrayLike<number>;
  lat: ArrayLike<number>;
}

/** Every depth at every place, `[place][depth]`; or one depth for each place. */
export type Depths = { every: ArrayLike<number> } | { each: ArrayLike<number> };

export function sample({ header, field, subtracted }: Selection, places: Places, depths: Depths): Sampler {
  const samplerOf = (each: Field): Sampler => {
    const sampler = fieldSampler(each, header.level, places, depths), levels = each.spec.depths;
    return levels && isPeriodAxis(header.axis) ? withoutGaps(sampler, levels, depths) : sampler;
  };
  return subtracted ? difference(samplerOf(field), samplerOf(subtracted)) : samplerOf(field);
}

function withoutGaps(sampler: Sampler, periods: readonly number[], asked: Depths): Sampler {
  const isLost = Array.from(
    "every" in asked ? asked.every : asked.each,
    (period) => isInGap(periods, period),
  );
  return (name) => sampler(name).map((value, i) => isLost[i % isLost.length] ? NaN : value);
}

export function fieldSampler(field: Field, level: number, { lon, lat }: Places, depths: Depths): Sampler {
  const { grid, window } = field.spec;
  const [xs, ys] = [new Float64Array(lon.length), new Float64Array(lon.length)];
  for (let i = 0; i < xs.length; i++) {
    const place = grid.locate(lon[i]!, lat[i]!, window);
    xs[i] = place[0];
    ys[i] = place[1];
  }
  const list = "every" in depths ? depths.every : depths.each;
  const depthsKm = field.spec.depths ? new Float64Array(list) : new Float64Array(list.length);
  if ("every" in depths) {
    return (name) => sampleColumns(field, field.statistic(name, level), xs, ys, depthsKm);
  }
  const scatter = new Scatter(field, xs, ys, depthsKm);
  return (name) => scatter.sample(field.statistic(name, level));
}

export function eachStatistic<T>(compute: (statistic: Statistic) => T): Statistics<T> {
  return Object.fromEntries(STATISTICS.map((name) => (checkpoint(), [name, compute(name)]))) as Statistics<T>;
}

export function sampleSurfaces<T>(
  surfaces: readonly Selection[],
  places: Places,
  shape: (values: Value[]) => T,
): Record<string, SurfaceAnswer<T>> {
  return Object.fromEntries(surfaces.map((surface) => {
    const { variable, unit, uncertainty, picked } = surface.header;
    const sampler = sample(surface, places, { every: [0] });
    const statistics = eachStatistic((name) => shape(toValues(sampler(name))));
    return [variable, { ...statistics, unit, uncertainty, ...picked && { picked } }];
  }));
}
