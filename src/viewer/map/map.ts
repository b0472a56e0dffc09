import ScaleLine from "ol/control/ScaleLine.js";
import Zoom from "ol/control/Zoom.js";
import type { Coordinate } from "ol/coordinate.js";
import { defaults } from "ol/interaction/defaults.js";
import OlMap from "ol/Map.js";
import { fromLonLat, toLonLat } from "ol/proj.js";
import View from "ol/View.js";
import type { Position } from "../../geo/bounds.ts";

/** Metres round the equator in Web Mercator. */
export const WORLD = 2 * Math.PI * 6378137;
const MAX_LATITUDE = 85;

/** The order of layers, lowest first. */
export const Z = {
  land: 0,
  basemap: 1,
  slice: 2,
  borders: 3,
  overlay: 4,
  axes: 5,
  stations: 6,
  line: 7,
  marks: 8,
};

export const map = new OlMap({
  controls: [new Zoom(), new ScaleLine()],
  interactions: defaults({ doubleClickZoom: false, altShiftDragRotate: false, pinchRotate: false }),
  view: new View({ center: [0, 0], zoom: 1, maxZoom: 24, enableRotation: false, showFullExtent: true }),
});

/** Longitudes beyond 180 stay beyond it. */
export function project([lon, lat]: Position): Coordinate {
  return [lon / 360 * WORLD, fromLonLat([0, Math.max(-MAX_LATITUDE, Math.min(MAX_LATITUDE, lat))])[1]!];
}

/** In the copy of the world that is nearest to `x`, by default the middle of the map. */
export function projectNear(position: Position, x = map.getView().getCenter()![0]!): Coordinate {
  const [own, y] = project(position) as Position;
  return [own + WORLD * Math.round((x - own) / WORLD), y];
}

/** Rounded to about a pixel, which keeps addresses short. */
export function positionAt(coordinate: Coordinate, extraDecimals = 0): Position {
  const [lon, lat] = toLonLat(coordinate) as Position;
  const degreesPerPixel = 360 * map.getView().getResolution()! / WORLD * Math.cos(lat * Math.PI / 180);
  const decimals = Math.max(0, Math.min(8, Math.ceil(-Math.log10(degreesPerPixel)) + extraDecimals));
  return [Number(lon.toFixed(decimals)), Number(lat.toFixed(decimals))];
}

export function pixelsBetween(coordinate: Coordinate, position: Position): number {
  const [x, y] = projectNear(position, coordinate[0]);
  return Math.hypot(x! - coordinate[0]!, y! - coordinate[1]!) / map.getView().getResolution()!;
}
