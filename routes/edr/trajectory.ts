import { InputError, LimitError } from "../../src/errors.ts";
import { type Position, wrapLongitude } from "../../src/geo/bounds.ts";
import { toDecimals } from "../../src/numerics/decimals.ts";
import { queryTransect } from "../../src/query/transect.ts";
import { checkSize, countValues, type Domain, type Sampling } from "./coverage.ts";
import { checkOneZ, chooseLevels, type DataQuery } from "./data-query.ts";
import { parseWkt, type Vertex } from "./wkt.ts";

interface Stop {
  at: number[];
  km: number;
}

/** CoverageJSON's Trajectory and Section types need times, so these domains name no type. */
export function trajectory(
  query: DataQuery,
  { coords, spacing }: { coords: string; spacing?: number },
): Sampling {
  const geometry = parseWkt(coords, "LINESTRING");
  checkOneZ(geometry, query);
  const { hasZ, isMulti, parts } = geometry;
  const levels = chooseLevels(query);
  let values = 0;
  const domains = parts.map((line) => {
    const track = sampleLine(query, line, spacing);
    const stops = hasZ ? withDepths(line, track, levels ?? []) : track.stops;
    const column = (axis: number): number[] => stops.map(({ at }) => at[axis]!);
    const coordinates = hasZ ? ["x", "y", "z"] : ["x", "y"];
    const domain: Domain = {
      axes: { composite: { dataType: "tuple", coordinates, values: distinctTuples(stops) } },
      shape: { composite: stops.length },
      places: { lon: column(0), lat: column(1) },
      distance: stops.map(({ km }) => km),
      ...hasZ ? { ownLevels: column(2) } : { levels },
    };
    checkSize(values += countValues(domain, query.parameters));
    return domain;
  });
  return { domains, isMulti };
}

/** A thousandth of the rounding of a sample's place: about a micrometre. */
const NUDGE_DEGREES = 1e-11;

/**
 * CoverageJSON's schema allows no value twice on an axis. Where a line comes back to a place, the latitude that is
 * stated moves a hair towards the equator, so that every sample keeps its index and its distance.
 */
function distinctTuples(stops: Stop[]): number[][] {
  const visits = new Map<string, number>();
  return stops.map(({ at }) => {
    const earlier = visits.get(`${at}`) ?? 0;
    visits.set(`${at}`, earlier + 1);
    return earlier === 0
      ? at
      : at.with(1, toDecimals(at[1]! - (Math.sign(at[1]!) || 1) * earlier * NUDGE_DEGREES, 12));
  });
}

interface Track {
  stops: Stop[];
  vertexKm: number[];
}

/** The places at which a transect samples the line. */
function sampleLine({ model }: DataQuery, vertices: Vertex[], spacing?: number): Track {
  const line = vertices.map(([lon, lat]): Position => [lon, lat]);
  const [lon0, lat0, z0] = vertices[0]!;
  const isBorehole = z0 !== undefined && line.every(([lon, lat]) => lon === lon0 && lat === lat0);
  if (isBorehole) return { stops: [], vertexKm: line.map(() => 0) };
  // Any stored variable gives the same places, and a derived one might need a pick.
  const [variable] = Object.keys(model.manifest.plan.layers);
  try {
    const { lon, lat, distance, vertices } = queryTransect(model, { line, spacing, variable, depths: [0] });
    return { stops: distance.map((km, i) => ({ at: [lon[i]!, lat[i]!], km })), vertexKm: vertices };
  } catch (error) {
    if (!(error instanceof InputError) || error instanceof LimitError || error.parameter !== "line") {
      throw error;
    }
    throw new InputError(error.reason, { parameter: "coords" });
  }
}

/** Depth is linear in distance along each leg. A vertical leg is sampled at the levels that it passes. */
function withDepths(line: Vertex[], { stops, vertexKm }: Track, levels: number[]): Stop[] {
  const path: Stop[] = [];
  let next = 0;
  line.forEach(([east, lat, z], i) => {
    const [lon, km] = [wrapLongitude(east), vertexKm[i]!];
    if (i > 0) {
      const [fromZ, fromKm] = [line[i - 1]![2]!, vertexKm[i - 1]!];
      if (km === fromKm) {
        if (z === fromZ) return;
        const passed = levels.filter((level) => (level - fromZ) * (level - z!) < 0);
        for (const level of z! < fromZ ? passed.reverse() : passed) path.push({ at: [lon, lat, level], km });
      }
      for (; next < stops.length && stops[next]!.km < km; next++) {
        const stop = stops[next]!;
        const depth = fromZ + (z! - fromZ) * (stop.km - fromKm) / (km - fromKm);
        if (stop.km > fromKm) path.push({ at: [...stop.at, toDecimals(depth, 6)], km: stop.km });
      }
    }
    path.push({ at: [lon, lat, z!], km });
  });
  return path;
}
