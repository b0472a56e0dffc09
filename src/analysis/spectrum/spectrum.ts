/** At which wavelengths a map has its power, and at which two maps agree. */
import { max, min, sum } from "d3-array";
import { InputError } from "../../errors.ts";
import { EARTH_RADIUS_KM, KM_PER_DEGREE, RADIANS } from "../../geo/sphere.ts";
import type { AnswerHeader } from "../../query/answers.ts";
import type { ModelSource } from "../../query/model-source.ts";
import { querySlice, type SliceQuery } from "../../query/slice.ts";
import type { SliceStat, SliceView } from "../../query/slice-view.ts";
import { HIGHEST_DEGREE } from "./harmonics.ts";
import { type Doubt, type Estimate, multitaper, type Power } from "./multitaper.ts";
import { type PatchOptions, type SharedPatch, sharedPatch } from "./shared-patch.ts";
import { shannonNumber } from "./slepian.ts";
import { chooseTapers, shareWeighted, type TaperOptions, type Tapers } from "./tapers.ts";

export interface SpectrumQuery extends SliceQuery, PatchOptions, TaperOptions {
  against?: { model: ModelSource; variable?: string; depth?: string };
  maxDegree?: number;
}

export interface MapSpectrum extends AnswerHeader {
  depth: number | string | null;
  /** In the square of the map's unit, a degree. */
  power: Power;
}

export interface SpectrumAnswer extends MapSpectrum {
  stat: SliceStat;
  against?: MapSpectrum;
  areaKm2: number;
  /** The least share of that area which holds nine tenths of the tapers' weight. */
  weightedShare: number;
  bandwidth: number;
  shannonNumber: number;
  /** Of the tapers that were used. */
  eigenvalues: number[];
  degree: number[];
  wavelengthKm: number[];
  degreesOfFreedom: number[];
  doubt: Doubt[];
  correlation?: Estimate;
  /** Each run of degrees, a bandwidth or longer, that is clear of the bandwidth and of leakage, and has its correlation's interval above 0. */
  agreementKm?: [longest: number, shortest: number][];
  notes: string[];
  warnings: string[];
}

export interface Spectrum extends Pick<SharedPatch, "patch" | "steps"> {
  answer: SpectrumAnswer;
  tapers: Tapers;
}

export function querySpectrum(model: ModelSource, query: SpectrumQuery): Spectrum {
  const warnings: string[] = [], views = [querySlice(model, query)], { against, stat = "mean" } = query;
  if (against) views.push(otherView(views[0]!, against, query, warnings));
  const { patch, maps, steps } = sharedPatch(views, query);
  maps.forEach((map, i) => {
    const inside = map.filter((_, node) => patch.area[node]! > 0);
    if (inside.length < 2 || max(inside)! - min(inside)! > 1e-6 * Math.abs(inside[0]!)) return;
    throw new InputError(
      `the map of ${views[i]!.header.model} is uniform in the region, so it has no spectrum`,
    );
  });
  // The shortest wave is two nodes or two stations long.
  const narrowing = max(patch.lat, (lat) => Math.cos(lat * RADIANS))!;
  const apart = (lon: number, lat: number = lon): number => Math.max(lon * narrowing, lat);
  const spacing = ({ grid: { spec }, manifest }: ModelSource): number =>
    Math.max(apart(spec.step, spec.latStep), manifest.isGrid ? 0 : manifest.plan.spacingKm / KM_PER_DEGREE);
  const spacings = [model, against?.model, query.minus].flatMap((each) => each ? [spacing(each)] : []);
  const resolved = Math.min(HIGHEST_DEGREE, Math.floor(180 / Math.max(apart(...steps), ...spacings) + 1e-6));
  if (apart(...steps) > 1.01 * Math.min(...spacings)) {
    warnings.push(
      `The maps were read every ${
        Number(steps[1].toPrecision(3))
      } degrees, so finer detail is aliased into ` +
        "the highest degrees. A smaller --resolution avoids that.",
    );
  }
  const tapers = chooseTapers(patch, resolved, query), { bandwidth, eigenvalues } = tapers;
  const { maxDegree = resolved } = query;
  if (maxDegree <= bandwidth || maxDegree > resolved) {
    throw new InputError(
      `--max-degree must be above the bandwidth, ${bandwidth}, and at most ${resolved}, the last degree that is ` +
        `resolved, not ${maxDegree}`,
    );
  }
  const { level } = views[0]!.header;
  const { degree, freedom, powers, correlation, doubt } = multitaper(patch, tapers, maps, maxDegree, level);
  const [first, second] = views.map(({ header, depth }, i) => ({ ...header, depth, power: powers[i]! }));
  if (doubt.every(Boolean)) {
    warnings.push("Every degree is in doubt: the region is too small or ragged for a spectrum this steep.");
  }
  const agrees = correlation?.lower.map((lower, k) => lower > 0 && (!doubt[k] || doubt[k] === "slope"));
  const agreementKm = agrees && runsOf(degree, agrees).filter(([from, to]) => to - from >= bandwidth)
    .map(([from, to]): [number, number] => [wavelengthKm(from), wavelengthKm(to)]);
  const weightedShare = shareWeighted(patch, tapers);
  const answer: SpectrumAnswer = {
    ...first!,
    stat,
    ...second && { against: second, correlation, agreementKm },
    areaKm2: Math.round(sum(patch.area) * EARTH_RADIUS_KM ** 2),
    weightedShare,
    bandwidth,
    shannonNumber: shannonNumber(patch, bandwidth),
    eigenvalues,
    degree,
    wavelengthKm: degree.map(wavelengthKm),
    degreesOfFreedom: freedom,
    doubt,
    notes: [...agreementKm ? [agreementNote(agreementKm)] : [], ...methodNotes(tapers, weightedShare)],
    warnings,
  };
  return { answer, patch, steps, tapers };
}

/** Jeans's relation. */
export function wavelengthKm(degree: number): number {
  return 2 * Math.PI * EARTH_RADIUS_KM / (degree + 0.5);
}

function otherView(
  { header, depth: ownDepth }: SliceView,
  { model, variable = header.variable, depth }: NonNullable<SpectrumQuery["against"]>,
  query: SliceQuery,
  warnings: string[],
): SliceView {
  let view: SliceView;
  try {
    view = querySlice(model, { ...query, minus: undefined, variable, depth: depth ?? query.depth });
  } catch (error) {
    throw error instanceof InputError ? new InputError(`--against ${model.id}: ${error.reason}`) : error;
  }
  if (ownDepth === null || view.depth === null) return view;
  const { axis, depthDatum } = view.header;
  if (axis?.name !== header.axis?.name && depth === undefined) {
    throw new InputError(
      `only one of ${header.model} and ${model.id} is indexed by depth: give --against-depth`,
    );
  }
  if (!axis && !header.axis && depthDatum !== header.depthDatum) {
    warnings.push(
      `The depth datum of ${header.model} is ${header.depthDatum}, and that of ${model.id} is ${depthDatum}. ` +
        "Each is read in its own.",
    );
  }
  return view;
}

function runsOf(degrees: number[], holds: boolean[]): [number, number][] {
  const runs: [number, number][] = [];
  degrees.forEach((degree, k) => {
    if (holds[k] && holds[k - 1]) runs.at(-1)![1] = degree;
    else if (holds[k]) runs.push([degree, degree]);
  });
  return runs;
}

function agreementNote(runs: [number, number][]): string {
  const spans = runs.map((run) => `from ${run.map(Math.round).join(" to ")} km`);
  return spans.length > 0
    ? `The correlation's interval is above 0 at wavelengths ${spans.join(", and ")}.`
    : "There is no band of wavelengths in which the correlation's interval stays above 0.";
}

function methodNotes({ bandwidth, eigenvalues: { length } }: Tapers, share: number): string[] {
  return [
    `${length} Slepian taper${
      length > 1 ? "s" : ""
    } of bandwidth ${bandwidth}: each value is an average over ` +
    `${bandwidth} degrees either side, so neighbours are not independent.`,
    ...share < 0.85
      ? [
        `The tapers weight the region unevenly: ${
          Math.round(100 * share)
        }% of its area has 90% of the weight.`,
      ]
      : [],
    "Intervals hold the scatter of a stationary Gaussian field seen through this region, and not the models' own " +
    "uncertainty.",
  ];
}
