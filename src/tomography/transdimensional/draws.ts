/** What is kept of a chain. */
import type { FieldName, Fields } from "./fields.ts";
import type { Noise } from "./noise.ts";
import type { MapPrior } from "./prior.ts";
import type { Walker } from "./walker.ts";

/** Each pixel's value and its square, averaged over the draws. */
export interface Moments {
  mean: Float64Array;
  square: Float64Array;
}

export interface Draws {
  /** `[pixel][draw]`: velocities, in units of `codeUnit`. */
  codes: Uint16Array;
  /** In percent, for cos 2ψ and sin 2ψ, or empty. */
  anisotropy: Moments[];
  /** Of each draw's average over a disc, so its spread holds the pixels' correlations. Older stored chains lack it. */
  averagedAnisotropy?: Moments[];
  cells: Float64Array;
  freedom: Float64Array;
  /** `[group][draw]`. */
  scales: Float64Array[];
  /** Each field's roughness, by draw. */
  sizes: Partial<Record<FieldName, Float64Array>>;
}

export interface ChainState {
  walker: Walker;
  noise: Noise;
  fields?: Fields;
}

const CODES = 65535;

/** In km/s. The background can take the map beyond the range of the cells. */
export function codeUnit({ velocity: [, high] }: MapPrior): number {
  return 2 * high / CODES;
}

export function emptyDraws({ walker, noise, fields }: ChainState, count: number): Draws {
  const pixels = walker.cells.owner.length;
  const series = (): Float64Array => new Float64Array(count);
  const plane = (): Float64Array => new Float64Array(pixels);
  const moments = (): Moments[] => fields?.anisotropy().map(() => ({ mean: plane(), square: plane() })) ?? [];
  return {
    codes: new Uint16Array(pixels * count),
    anisotropy: moments(),
    averagedAnisotropy: moments(),
    cells: series(),
    freedom: series(),
    scales: [...noise.scales].map(series),
    sizes: Object.fromEntries([...fields?.byName.keys() ?? []].map((name) => [name, series()])),
  };
}

export function record(
  draws: Draws,
  index: number,
  { walker, noise, fields }: ChainState,
  unit: number,
): void {
  const { owner } = walker.cells, count = draws.cells.length, least = 1 / (CODES * unit);
  const background = fields?.background.values[0], terms = fields?.anisotropy() ?? [];
  for (let pixel = 0; pixel < owner.length; pixel++) {
    const slowness = Math.max(least, walker.slowness[owner[pixel]!]! + (background?.[pixel] ?? 0));
    draws.codes[pixel * count + index] = Math.round(1 / slowness / unit);
    for (const term of terms) term[pixel] = -100 * term[pixel]! / slowness;
  }
  const add = ({ mean, square }: Moments, values: Float64Array): void =>
    values.forEach((value, pixel) => {
      mean[pixel]! += value / count;
      square[pixel]! += value * value / count;
    });
  terms.forEach((percents, i) => {
    add(draws.anisotropy[i]!, percents);
    add(draws.averagedAnisotropy![i]!, fields!.average!(percents));
  });
  noise.scales.forEach((scale, group) => draws.scales[group]![index] = scale);
  fields?.byName.forEach(({ roughness }, name) => draws.sizes[name]![index] = roughness);
  draws.freedom[index] = noise.freedom;
  draws.cells[index] = walker.cells.count;
}
