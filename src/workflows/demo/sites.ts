import { bbox } from "@turf/bbox";
import { booleanPointInPolygon } from "@turf/boolean-point-in-polygon";
import { polygon } from "@turf/helpers";
import { feature } from "topojson-client";
import atlas from "us-atlas/nation-10m.json" with { type: "json" };
import { type Bounds, wrapLongitude } from "../../geo/bounds.ts";
import { RADIANS } from "../../geo/sphere.ts";
import { Random } from "../../numerics/random.ts";

export interface Site {
  id: string;
  lon: number;
  lat: number;
}

export interface ArrayOptions {
  /** Keeps only the stations in these bounds. Each is the same as in the whole array. */
  region?: Bounds;
  /** Stretches the outline south and east to this many times its area (at most 25), at the same spacing. */
  scale?: number;
}

const SEED = 2004;
const SPACING_DEGREES = 68 / 111.195;
/** As a fraction of the spacing. */
const JITTER = 0.18;
const CENTRAL_MERIDIAN = -96;

/** A jittered lattice inside the contiguous US, like the Transportable Array. */
export function arraySites({ region, scale = 1 }: ArrayOptions = {}): Site[] {
  const outline = polygon([stretch(mainland(), scale)]);
  const [west, south, east, north] = bbox(outline) as Bounds;
  const sites: Site[] = [];
  for (let row = 0; north - row * SPACING_DEGREES > south; row++) {
    const rowLat = north - (row + 0.5) * SPACING_DEGREES;
    const lonStep = SPACING_DEGREES / Math.cos(rowLat * RADIANS);
    const firstLon = CENTRAL_MERIDIAN - Math.ceil((CENTRAL_MERIDIAN - west) / lonStep) * lonStep;
    for (let column = 0; firstLon + column * lonStep < east + lonStep; column++) {
      const id = `SYN.${twoDigits(row)}.${twoDigits(column)}`;
      const random = new Random(SEED, id);
      const lon = round(firstLon + (column + random.uniform(-JITTER, JITTER)) * lonStep);
      const lat = round(rowLat + random.uniform(-JITTER, JITTER) * SPACING_DEGREES);
      if (region && (lon < region[0] || lat < region[1] || lon > region[2] || lat > region[3])) continue;
      if (booleanPointInPolygon([lon, lat], outline)) sites.push({ id, lon: wrapLongitude(lon), lat });
    }
  }
  return sites;
}

function mainland(): number[][] {
  // A JSON import widens the literal types that TopoJSON is declared with.
  const topology = atlas as unknown as Parameters<typeof feature>[0];
  const nation = feature(topology, topology.objects.nation!) as GeoJSON.FeatureCollection<
    GeoJSON.MultiPolygon
  >;
  const rings = nation.features[0]!.geometry.coordinates.map((part) => part[0]!);
  return rings.find((ring) => booleanPointInPolygon([CENTRAL_MERIDIAN, 39], polygon([ring])))!;
}

/** In longitude and the sine of latitude, where area is true. The north-west corner stays. */
function stretch(ring: number[][], scale: number): number[][] {
  const [west, , , north] = bbox(polygon([ring]));
  const factor = Math.sqrt(scale);
  const top = Math.sin(north * RADIANS);
  return ring.map(([lon, lat]) => [
    west + factor * (lon! - west),
    Math.asin(top + factor * (Math.sin(lat! * RADIANS) - top)) / RADIANS,
  ]);
}

function twoDigits(index: number): string {
  return String(index).padStart(2, "0");
}

function round(degrees: number): number {
  return Math.round(degrees * 1e4) / 1e4;
}
