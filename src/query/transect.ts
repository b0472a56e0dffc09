import { InputError, LimitError } from "../errors.ts";
import type { Position } from "../geo/bounds.ts";
import { Polyline } from "../geo/polyline.ts";
import { roundStep } from "../geo/round-step.ts";
import { KM_PER_DEGREE } from "../geo/sphere.ts";
import { LIMITS } from "../limits.ts";
import { toDecimals } from "../numerics/decimals.ts";
import type { Statistic } from "../posterior/statistics.ts";
import { withEvenSteps } from "../volume/depth-axis.ts";
import { type AlignedQuery, sampleAligned } from "./align.ts";
import type { Statistics, TransectAnswer, TransectStation, Value } from "./answers.ts";
import { parseDepths } from "./depth.ts";
import { toValues } from "./json-number.ts";
import { latticeOf } from "./lattice.ts";
import type { ModelSource } from "./model-source.ts";
import { isPeriodAxis } from "./periods.ts";
import { checkPlace, type Holders, holdersOf } from "./place.ts";
import { eachStatistic, sampleSurfaces } from "./sample.ts";
import { select, selectSurfaces } from "./selection.ts";

export interface TransectQuery extends AlignedQuery {
  line: readonly Position[];
  /** Kilometres between samples. */
  spacing?: number;
  depths?: string | readonly number[];
}

/** A transect whose rows are made as they are read. As arrays, the largest takes up to six times the memory. */
export type TransectRows = Omit<TransectAnswer, Statistic> & Statistics<Iterable<Value[]>>;

export function queryTransect(model: ModelSource, query: TransectQuery): TransectAnswer {
  const answer = queryTransectRows(model, query);
  return { ...answer, ...eachStatistic((name) => [...answer[name]]) };
}

export function queryTransectRows(model: ModelSource, query: TransectQuery): TransectRows {
  const line = checkedLine(query.line);
  const selection = select(model, query);
  const { header, field: { spec } } = selection;
  const asked = query.depths === undefined ? undefined : parseDepths(query.depths);
  const depth = spec.depths
    ? asked ?? (isPeriodAxis(header.axis) ? [...spec.depths] : defaultDepths(spec.depths))
    : [];
  const spacing = query.spacing ?? defaultSpacing(line.lengthKm, spec.grid.spec.step);
  checkSize(line, spacing, depth.length);

  const distances = line.distances(spacing);
  const positions = distances.map((km) => line.at(km));
  // Rounded before sampling, so that a point query at these coordinates gives these values.
  const places = {
    lon: positions.map(([lon]) => toDecimals(lon, 8)),
    lat: positions.map(([, lat]) => toDecimals(lat, 8)),
  };
  const { sampler, said } = sampleAligned(model, query, selection, places, depth);
  return {
    ...header,
    ...said,
    ...latticeOf(model),
    distance: distances.map((km) => toDecimals(km, 6)),
    ...places,
    depth,
    ...eachStatistic((name) => {
      const values = sampler(name);
      return {
        *[Symbol.iterator](): Generator<Value[]> {
          for (let i = 0; i < distances.length; i++) yield toValues(values, i * depth.length, depth.length);
        },
      };
    }),
    vertices: line.vertexKm.map((km) => toDecimals(km, 6)),
    surfaces: sampleSurfaces(selectSurfaces(model, query, selection), places, (values) => values),
    stations: stationsAlong(line, holdersOf(model, header.variable), 0.75 * model.manifest.plan.spacingKm),
  };
}

function checkedLine(vertices: readonly Position[]): Polyline {
  if (vertices.length > LIMITS.transectVertices) {
    throw new LimitError(
      `the line has ${vertices.length} vertices, and the limit is ${LIMITS.transectVertices}`,
      {
        parameter: "line",
      },
    );
  }
  vertices.forEach(([lon, lat], i) => checkPlace(lon, lat, { parameter: "line", item: `vertex ${i + 1}` }));
  return new Polyline(vertices);
}

/** About 150 even steps, and both ends. */
function defaultDepths(levels: readonly number[]): number[] {
  return withEvenSteps([levels[0]!, levels.at(-1)!], 120);
}

/** Two or three samples a node, but never so few that a figure looks coarse. */
function defaultSpacing(lengthKm: number, step: number): number {
  return roundStep(Math.min(lengthKm / 100, Math.max(lengthKm / 600, step * KM_PER_DEGREE / 2.5)));
}

function checkSize(line: Polyline, spacing: number, depths: number): void {
  if (!(spacing > 0 && spacing < Infinity)) {
    throw new InputError(`spacing must be above 0 km, not ${spacing}`, { parameter: "spacing" });
  }
  const samples = Math.ceil(line.lengthKm / spacing) + line.vertexKm.length - 1;
  if (samples <= LIMITS.transectSamples && samples * depths <= LIMITS.transectCells) return;
  throw new LimitError(
    `a spacing of ${spacing} km gives ${samples} samples of ${depths} depths. The limits are ` +
      `${LIMITS.transectSamples} samples and ${LIMITS.transectCells} values: ask for a larger spacing or fewer depths`,
    { parameter: "spacing" },
  );
}

function stationsAlong(line: Polyline, { stations, finder }: Holders, reachKm: number): TransectStation[] {
  const stride = Math.max(reachKm, line.lengthKm / 2000);
  const near = new Set<number>();
  for (let km = 0; km < line.lengthKm + stride; km += stride) {
    for (const i of finder.within(...line.at(Math.min(km, line.lengthKm)), reachKm + stride / 2)) near.add(i);
  }
  return [...near].flatMap((i) => {
    const { id, lon, lat } = stations[i]!;
    const { distanceKm, offsetKm } = line.project(lon, lat);
    if (offsetKm > reachKm) return [];
    return [{ id, lon, lat, distance: toDecimals(distanceKm, 3), offset: toDecimals(offsetKm, 3) }];
  }).sort((a, b) => a.distance - b.distance || a.offset - b.offset);
}
