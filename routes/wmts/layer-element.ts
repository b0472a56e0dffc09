import type { SliceStat } from "../../src/query/slice-view.ts";
import { describeSource, describeStat, quantityName, unitOf, withUnit } from "../../tiles/labels.ts";
import { describeHeader, verticalAxis } from "../edr/descriptions.ts";
import { pin } from "../model-route.ts";
import { INFO_FORMATS } from "./feature-info.ts";
import type { Layer } from "./layer.ts";
import { clampLatitude } from "../../tiles/web-mercator.ts";
import { MATRIX_SET } from "./matrix-set.ts";
import { element, type Markup, tag } from "./xml.ts";

/** Its addresses name the version, as in TileJSON, so that a client's tile cache never mixes two. */
export function layerElement(layer: Layer, root: string, extras: Record<string, string>): Markup {
  const { id, model, header, depth } = layer;
  const { title, credit } = model.manifest;
  const base = `${root}/v1/models/${pin(model)}`;
  const tile =
    `${base}/wmts/1.0.0/${header.variable}/{Style}/${depth === undefined ? "default" : "{depth}"}` +
    "/{TileMatrixSet}/{TileMatrix}/{TileRow}/{TileCol}";
  const suffix = Object.keys(extras).length > 0 ? `?${new URLSearchParams(extras)}` : "";
  const resource = (resourceType: string, format: string, ending: string): Markup =>
    element("ResourceURL", { format, resourceType, template: tile + ending + suffix });
  return tag(
    "Layer",
    tag("ows:Title", `${title}${header.synthetic ? " (synthetic)" : ""}: ${quantityName(header)}`),
    tag(
      "ows:Abstract",
      [`${describeSource(header)}.`, describeHeader(header), credit, ...header.caveats ?? []].filter(Boolean)
        .join(" "),
    ),
    boundingBox(layer),
    tag("ows:Identifier", id),
    layer.styles.map((stat) => style(layer, stat, base, extras)),
    tag("Format", "image/png"),
    INFO_FORMATS.map((format) => tag("InfoFormat", format)),
    depth !== undefined && dimension(layer, depth),
    tag("TileMatrixSetLink", tag("TileMatrixSet", MATRIX_SET)),
    resource("tile", "image/png", ".png"),
    resource("FeatureInfo", "application/json", "/{J}/{I}.json"),
    resource("FeatureInfo", "text/plain", "/{J}/{I}.txt"),
  );
}

function style(
  { header, depth }: Layer,
  stat: SliceStat,
  base: string,
  extras: Record<string, string>,
): Markup {
  const query = new URLSearchParams({ variable: header.variable, ...depth && { depth }, stat, ...extras });
  return element(
    "Style",
    { isDefault: String(stat === "mean") },
    tag("ows:Title", withUnit(describeStat(stat, header.level), unitOf(header, stat))),
    depth !== undefined && !extras.rescale &&
      tag("ows:Abstract", `Each depth has its own colour scale. The legend is that of depth=${depth}.`),
    tag("ows:Identifier", stat),
    element("LegendURL", { format: "image/png", "xlink:href": `${base}/legend.png?${query}` }),
  );
}

function dimension({ header, levels }: Layer, depth: string): Markup {
  const { name, unit } = verticalAxis(header);
  const values = new Set([...levels.map(String), depth].sort((a, b) => Number(a) - Number(b) || 0));
  return tag(
    "Dimension",
    tag("ows:Title", name),
    tag("ows:Identifier", "depth"),
    tag("ows:UOM", unit),
    tag("UnitSymbol", unit),
    tag("Default", depth),
    [...values].map((value) => tag("Value", value)),
  );
}

/** Clients do not read a box that wraps, so a model across the antimeridian takes every longitude. */
function boundingBox({ model: { grid, manifest } }: Layer): Markup {
  const [west, south, east, north] = grid.bounds(manifest.plan.window);
  const [left, right] = grid.spec.wraps || east > 180 ? [-180, 180] : [west, east];
  return tag(
    "ows:WGS84BoundingBox",
    tag("ows:LowerCorner", `${left} ${clampLatitude(south)}`),
    tag("ows:UpperCorner", `${right} ${clampLatitude(north)}`),
  );
}
