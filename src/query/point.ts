import { InputError, LimitError } from "../errors.ts";
import { LIMITS } from "../limits.ts";
import { STATISTICS } from "../posterior/statistics.ts";
import type { AnswerHeader, PointAnswer, PointsAnswer } from "./answers.ts";
import { type DepthSpan, parseDepth } from "./depth.ts";
import { toValues } from "./json-number.ts";
import { latticeOf } from "./lattice.ts";
import type { ModelSource } from "./model-source.ts";
import { isPeriodAxis } from "./periods.ts";
import { checkPlace, holdersOf, nearestStationKm } from "./place.ts";
import { eachStatistic, sample } from "./sample.ts";
import { type QuantityQuery, select } from "./selection.ts";

export interface PointQuery extends QuantityQuery {
  lon: number;
  lat: number;
  depth?: number | string;
}

export interface PointsQuery extends QuantityQuery {
  points: readonly (readonly [lon: number, lat: number, depth?: number | string])[];
  /** For the points that give none. */
  depth?: number | string;
}

export function missingDepth({ variable, axis }: AnswerHeader): InputError {
  const parameter = isPeriodAxis(axis) ? "period" : "depth";
  return new InputError(`${parameter} is required, since ${variable} varies with ${parameter}`, {
    parameter,
  });
}

export function queryPoint(model: ModelSource, { lon, lat, depth, ...query }: PointQuery): PointAnswer {
  checkPlace(lon, lat);
  const answer = queryPoints(model, { ...query, depth, points: [[lon, lat]] });
  return {
    ...answer,
    lon,
    lat,
    depth: answer.depth[0] ?? null,
    ...eachStatistic((name) => answer[name][0] ?? null),
    nearestStationKm: answer.nearestStationKm[0] ?? null,
  };
}

export function queryPoints(model: ModelSource, query: PointsQuery): PointsAnswer {
  const { points } = query;
  if (points.length > LIMITS.batchPoints) {
    throw new LimitError(`there are ${points.length} points, and the limit is ${LIMITS.batchPoints}`, {
      parameter: "points",
    });
  }
  const plain = select(model, query);
  const { header } = plain;
  const [lon, lat] = [points.map((point) => point[0]), points.map((point) => point[1])];
  const bad = lon.findIndex((east, i) => !(Math.abs(east) <= 360 && Math.abs(lat[i]!) <= 90));
  if (bad >= 0) checkPlace(lon[bad]!, lat[bad]!, { parameter: "points", item: `points[${bad}]` });
  const depths = plain.field.spec.depths ? pointDepths(query, header) : points.map(() => null);

  const numbers = eachStatistic(() => new Float32Array(points.length));
  for (const { span, members } of groupByForm(depths)) {
    const selection = span ? select(model, query, span) : plain;
    if (selection.header.picked) header.picked = selection.header.picked;
    const sampler = sample(
      selection,
      { lon: members.map((i) => lon[i]!), lat: members.map((i) => lat[i]!) },
      { each: members.map((i) => typeof depths[i] === "number" ? depths[i] : 0) },
    );
    for (const name of STATISTICS) {
      const [values, into] = [sampler(name), numbers[name]];
      for (let m = 0; m < members.length; m++) into[members[m]!] = values[m]!;
    }
  }
  const holders = holdersOf(model, header.variable);
  return {
    ...header,
    ...latticeOf(model),
    lon,
    lat,
    depth: depths.map((depth) => depth === null || typeof depth === "number" ? depth : depth.text),
    ...eachStatistic((name) => toValues(numbers[name])),
    nearestStationKm: lon.map((east, i) => nearestStationKm(holders, east, lat[i]!)),
  };
}

function pointDepths({ points, depth }: PointsQuery, header: AnswerHeader): (number | DepthSpan)[] {
  const common = depth === undefined ? undefined : parseDepth(depth);
  return points.map((point, i) => {
    const own = point[2];
    if (typeof own === "number" && Number.isFinite(own)) return own;
    if (own === undefined && common === undefined) throw missingDepth(header);
    try {
      return own === undefined ? common! : parseDepth(own);
    } catch (error) {
      throw new InputError(`points[${i}]: ${(error as InputError).reason}`, { parameter: "points" });
    }
  });
}

/** All plain depths are one group, and each range or relative depth is another. */
function groupByForm(depths: (number | DepthSpan | null)[]): { span?: DepthSpan; members: number[] }[] {
  const groups = new Map<string, { span?: DepthSpan; members: number[] }>([["", { members: [] }]]);
  const plain = groups.get("")!.members;
  depths.forEach((span, i) => {
    if (span === null || typeof span === "number") return void plain.push(i);
    if (!groups.has(span.text)) groups.set(span.text, { span, members: [] });
    groups.get(span.text)!.members.push(i);
  });
  if (groups.size - 1 <= LIMITS.batchDepthForms) return [...groups.values()];
  throw new LimitError(
    `the points have ${
      groups.size - 1
    } different ranges and relative depths, and the limit is ${LIMITS.batchDepthForms}`,
    { parameter: "points" },
  );
}
