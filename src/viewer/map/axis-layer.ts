/** Bars along the fast axes. Web Mercator keeps angles, so an azimuth is the same on the screen. */
import { effect } from "@preact/signals";
import { range } from "d3-array";
import Feature, { type FeatureLike } from "ol/Feature.js";
import LineString from "ol/geom/LineString.js";
import Point from "ol/geom/Point.js";
import VectorLayer from "ol/layer/Vector.js";
import { toLonLat } from "ol/proj.js";
import VectorSource from "ol/source/Vector.js";
import { Stroke, Style } from "ol/style.js";
import { type Position, wrapLongitude } from "../../geo/bounds.ts";
import { RADIANS } from "../../geo/sphere.ts";
import { axisPlaces, fastAxes, KEY_PIXELS, showsAxes } from "../state/fast-axes.ts";
import { type Model, model, unwrappedBounds } from "../state/model.ts";
import { map, project, WORLD, Z } from "./map.ts";

const LEAST_GAP_PIXELS = 30;
const STROKES = [{ color: "#ffffffd0", width: 4 }, { color: "#14202c", width: 2 }].map((line) =>
  new Stroke(line)
);

/** Every first, second, fourth and so on, counted from 0 degrees, so that a pan moves no bar. */
function nodesInView(shown: Model): Position[] {
  const { step } = shown, [west, south, east, north] = unwrappedBounds(shown);
  const camera = map.getView(), [left, bottom, right, top] = camera.calculateExtent(map.getSize());
  const gap = LEAST_GAP_PIXELS * 360 * camera.getResolution()! / WORLD;
  const stride = (degrees: number) => 2 ** Math.max(0, Math.ceil(Math.log2(degrees / step)));
  const between = (from: number, to: number, every = 1) =>
    range(every * Math.ceil(from / step / every - 1e-6), to / step + 1e-6, every);
  const [middle, half] = [180 * (left! + right!) / WORLD, 180 * (right! - left!) / WORLD + gap];
  const lons = between(west, east, stride(gap)).map((column) => wrapLongitude(column * step))
    .filter((lon) => Math.abs(wrapLongitude(lon - middle)) <= half);
  const [low, high] = [bottom!, top!].map((y) => toLonLat([0, y])[1]!);
  return between(Math.max(south, low!), Math.min(north, high!))
    .filter((row) => row % stride(gap * Math.cos(row * step * RADIANS)) === 0)
    .flatMap((row) => lons.map((lon): Position => [lon, row * step]));
}

function style(feature: FeatureLike, resolution: number): Style[] {
  const [x, y] = (feature.getGeometry() as Point).getCoordinates() as Position;
  const half = feature.get("pixels") * resolution / 2, angle = feature.get("azimuth") * RADIANS;
  const geometry = new LineString(
    [-half, half].map((far) => [x + far * Math.sin(angle), y + far * Math.cos(angle)]),
  );
  return STROKES.map((stroke) => new Style({ geometry, stroke }));
}

export function addAxisLayer(): void {
  const source = new VectorSource();
  map.addLayer(new VectorLayer({ source, style, zIndex: Z.axes, className: "fast-axes" }));
  const follow = () => {
    if (showsAxes.value) axisPlaces.value = nodesInView(model.value!);
  };
  effect(follow);
  map.on("moveend", follow);
  effect(() => {
    const { bars = [], keyPercent = 1 } = fastAxes.value.data ?? {};
    source.clear();
    source.addFeatures(
      bars.map(({ position, percent, azimuth }) =>
        new Feature({
          geometry: new Point(project(position)),
          azimuth,
          pixels: KEY_PIXELS * percent / keyPercent,
        })
      ),
    );
  });
}
