/** Outlines that clip a grid of nodes. */
import { bbox } from "@turf/bbox";
import { booleanPointInPolygon } from "@turf/boolean-point-in-polygon";
import { flatten } from "@turf/flatten";
import { feature } from "topojson-client";
import { InputError } from "../../errors.ts";
import type { Bounds } from "../../geo/bounds.ts";
import type { Place } from "../../geo/nearest.ts";

export interface Outline {
  bounds: Bounds;
  holds(place: Place): boolean;
}

type GeoJson = Parameters<typeof flatten>[0];
type Polygon = Parameters<typeof booleanPointInPolygon>[1];

export async function contiguousUs(): Promise<Outline> {
  const { default: atlas } = await import("us-atlas/nation-10m.json", { with: { type: "json" } });
  const topology = atlas as unknown as Parameters<typeof feature>[0];
  return outlineOf(
    polygons(feature(topology, topology.objects.nation!)).filter((polygon) => {
      const [west, south, east, north] = bbox(polygon);
      return west > -126 && east < -66 && south > 24 && north < 50;
    }),
  );
}

export function readOutline(text: string, file: string): Outline {
  let outline: Outline;
  try {
    outline = outlineOf(polygons(JSON.parse(text)));
    outline.holds({ lon: outline.bounds[0], lat: outline.bounds[1] });
  } catch (error) {
    throw new InputError(`is not GeoJSON (${(error as Error).message})`, { file });
  }
  if (outline.bounds.every((degrees, i) => Math.abs(degrees) <= (i % 2 ? 90 : 360))) return outline;
  throw new InputError("must hold a polygon in degrees of longitude and latitude", { file });
}

function polygons(geoJson: GeoJson): Polygon[] {
  return (flatten(geoJson).features as { geometry: { type: string } | null }[])
    .filter(({ geometry }) => geometry?.type === "Polygon")
    .map((polygon) => ({ ...polygon as Polygon, bbox: bbox(polygon as Polygon) }));
}

function outlineOf(parts: Polygon[]): Outline {
  return {
    bounds: bbox({ type: "FeatureCollection", features: parts } as GeoJson) as Bounds,
    holds: ({ lon, lat }) =>
      parts.some((part) => [0, 360, -360].some((turn) => booleanPointInPolygon([lon + turn, lat], part))),
  };
}
