import { effect } from "@preact/signals";
import type { Coordinate } from "ol/coordinate.js";
import Feature, { type FeatureLike } from "ol/Feature.js";
import Point from "ol/geom/Point.js";
import VectorImageLayer from "ol/layer/VectorImage.js";
import VectorSource from "ol/source/Vector.js";
import { Fill, RegularShape, Stroke, Style } from "ol/style.js";
import { type Position, wrapLongitude } from "../../geo/bounds.ts";
import { model, stations, unwrappedBounds } from "../state/model.ts";
import { view } from "../state/view.ts";
import { map, pixelsBetween, positionAt, project, Z } from "./map.ts";

const source = new VectorSource<Feature<Point>>();
const styles = new Map<number, Style>();

/** Symbols shrink with the gaps between them, so that they never hide the model. */
function radius(): number {
  const shown = model.peek();
  if (!shown) return 3;
  const [, south, , north] = unwrappedBounds(shown);
  const kmPerPixel = map.getView().getResolution()! / 1000 * Math.cos((south + north) / 2 * Math.PI / 180);
  return Math.round(4 * Math.max(1, Math.min(7, 0.15 * shown.stationSpacingKm / kmPerPixel))) / 4;
}

/** A station that did not converge is a red cross, which keeps its size so that it can be found. */
const UNCONVERGED = [{ color: "#ffffff", width: 4 }, { color: "#b3261e", width: 2 }].map((line) =>
  new Style({
    image: new RegularShape({
      points: 4,
      radius: 6,
      radius2: 0,
      angle: Math.PI / 4,
      stroke: new Stroke(line),
    }),
  })
);

/** A flagged station is an amber diamond, under any cross. */
const FLAGGED = new Style({
  image: new RegularShape({
    points: 4,
    radius: 5.5,
    fill: new Fill({ color: "#ffb000" }),
    stroke: new Stroke({ color: "#14202c", width: 1 }),
  }),
});

function style(feature: FeatureLike): Style | Style[] {
  const marks = [
    ...feature.get("adequate") === false ? [FLAGGED] : [],
    ...feature.get("converged") === false ? UNCONVERGED : [],
  ];
  if (marks.length > 0) return marks;
  const size = radius();
  if (!styles.has(size)) {
    const fill = new Fill({ color: size < 3 ? "#14202c80" : "#14202cd0" });
    const stroke = size < 3.5 ? undefined : new Stroke({ color: "#ffffffd0", width: 0.8 });
    styles.set(size, new Style({ image: new RegularShape({ points: 3, radius: size, fill, stroke }) }));
  }
  return styles.get(size)!;
}

const layer = new VectorImageLayer({ source, style, zIndex: Z.stations });

export function addStationLayer(): void {
  map.addLayer(layer);
  effect(() => layer.setVisible(view.value.stations !== "0"));
  effect(() => {
    source.clear();
    source.addFeatures(
      (stations.value.data?.features ?? []).map((
        { id, geometry: { coordinates: [lon, lat] }, properties: { converged, adequate } },
      ) =>
        new Feature({
          geometry: new Point(project([wrapLongitude(lon), lat])),
          id,
          position: [lon, lat],
          converged,
          adequate,
        })
      ),
    );
  });
}

export function stationAt(
  coordinate: Coordinate,
  touch = false,
): { id: string; position: Position } | undefined {
  const nearest = layer.getVisible() &&
    source.getClosestFeatureToCoordinate(project(positionAt(coordinate, 1)));
  if (!nearest || pixelsBetween(coordinate, nearest.get("position")) > radius() * (touch ? 2.5 : 1.5)) return;
  return { id: nearest.get("id"), position: nearest.get("position") };
}
