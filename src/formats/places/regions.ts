/** Named regions from GeoJSON. */
import type { Polygon, Region } from "../../analysis/regions.ts";
import { InputError, type InputLocation, LimitError } from "../../errors.ts";

interface GeoJson {
  type?: unknown;
  id?: unknown;
  properties?: Record<string, unknown> | null;
  features?: unknown;
  geometry?: GeoJson | null;
  geometries?: unknown;
  coordinates?: unknown;
}

const MAX_REGIONS = 1000;

/**
 * Features that share a value of the property `by` are one region, and those without one are left out. With no `by`,
 * a feature is named by its `name`, its id or its place in the list.
 */
export function regionsFromGeoJson(
  document: unknown,
  by: string | undefined,
  where: InputLocation,
): Region[] {
  const root = (document ?? {}) as GeoJson;
  const listed = root.type === "FeatureCollection"
    ? root.features
    : [root.type === "Feature" ? root : { geometry: root }];
  const features = (Array.isArray(listed) ? listed : []).map((feature): GeoJson => feature ?? {});
  const keys = [...new Set(features.flatMap(({ properties }) => Object.keys(properties ?? {})))];
  const wanted = by ?? "name";
  const key = keys.includes(wanted) ? wanted : keys.find((key) => key.toLowerCase() === wanted.toLowerCase());
  const regions = new Map<string, Polygon[]>();
  if (by !== undefined && key === undefined) {
    throw new InputError(
      `the regions have no property ${JSON.stringify(by)}. They have: ${
        keys.slice(0, 50).join(", ") || "none"
      }`,
      { parameter: "by" },
    );
  }
  features.forEach(({ id, properties, geometry }, i) => {
    const text = (value: unknown): string => typeof value === "object" ? "" : String(value ?? "").trim();
    const name = text(key && properties?.[key]) || (by === undefined ? text(id) || `${i + 1}` : "");
    const parts = geometry?.type === "GeometryCollection" && Array.isArray(geometry.geometries)
      ? geometry.geometries
      : [geometry];
    for (const polygon of name ? parts.flatMap(polygonsOf) : []) {
      if (!regions.has(name)) regions.set(name, []);
      regions.get(name)!.push(checked(polygon, `feature ${i + 1}`, where));
    }
  });
  if (regions.size === 0) {
    throw new InputError("the regions must be GeoJSON with a Polygon or MultiPolygon", where);
  }
  if (regions.size > MAX_REGIONS) {
    throw new LimitError(`there are ${regions.size} regions, and the limit is ${MAX_REGIONS}`, where);
  }
  return [...regions].map(([name, polygons]) => ({ name, polygons }));
}

function polygonsOf(geometry: GeoJson | null | undefined): unknown[] {
  if (geometry?.type === "Polygon") return [geometry.coordinates];
  return geometry?.type === "MultiPolygon" ? [geometry.coordinates].flat() : [];
}

/** Closes any ring that is left open. */
function checked(polygon: unknown, feature: string, where: InputLocation): Polygon {
  const isList = (value: unknown, least: number): value is unknown[] =>
    Array.isArray(value) && value.length >= least;
  const isRing = (ring: unknown): boolean =>
    isList(ring, 3) && ring.every((point) => isList(point, 2) && point.slice(0, 2).every(Number.isFinite));
  if (!isList(polygon, 1) || !polygon.every(isRing)) {
    throw new InputError(`${feature} must have rings of three or more [longitude, latitude]`, where);
  }
  return (polygon as Polygon).map((ring) => {
    const stray = ring.find(([lon, lat]) => Math.abs(lon!) > 360 || Math.abs(lat!) > 90.000001);
    if (stray) {
      throw new InputError(
        `${feature} has a vertex at ${stray[0]}, ${
          stray[1]
        }, which is not longitude and latitude in degrees. ` +
          "If it is projected, convert it with ogr2ogr -t_srs EPSG:4326",
        where,
      );
    }
    const [first, last] = [ring[0]!, ring.at(-1)!];
    return first[0] === last[0] && first[1] === last[1] ? ring : [...ring, first];
  });
}
