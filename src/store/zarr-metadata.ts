/** A version's volume as a Zarr v3 group. docs/storage.md describes it for users. */
import { BLOCK, Grid } from "../geo/grid.ts";
import { KNOTS, PROBABILITIES } from "../posterior/knots.ts";
import { describeVariable } from "../posterior/variables.ts";
import type { Manifest } from "../query/model-source.ts";
import type { LayerPlan } from "../volume/plan.ts";
import { BLOSC_LEVEL } from "./zarr-blosc.ts";
import { bytesOf, ZSTD_LEVEL } from "./zstd.ts";

export const PARTS = ["mean", "sd", "quantiles"] as const;
export type Part = typeof PARTS[number] | "depth";

export function partsOf({ shaped, nodeLevels }: LayerPlan): readonly Part[] {
  return shaped ? PARTS : nodeLevels ? ["mean", "sd", "depth"] : ["mean", "sd"];
}

/** The file that holds one block of one array, within the group. */
export function chunkPath(name: string, layer: LayerPlan, part: Part, grid: Grid, block: number): string {
  const leading = `${part === "quantiles" ? ".0" : ""}${layer.depths ? ".0" : ""}`;
  return `${name}_${part}/c${leading}.${Math.floor(block / grid.blockColumns)}.${block % grid.blockColumns}`;
}

const BYTES = { name: "bytes", configuration: { endian: "little" } };
const COMPRESSED = [BYTES, { name: "zstd", configuration: { level: ZSTD_LEVEL, checksum: true } }];

/** A rounded layer has each node's depths together. Its last three axes are depth and the map's. */
function codecsOf({ rounded }: LayerPlan, leading: number[] = []): unknown[] {
  if (!rounded) return COMPRESSED;
  const order = [...leading, ...[1, 2, 0].map((axis) => axis + leading.length)];
  const configuration = { cname: "zstd", clevel: BLOSC_LEVEL, shuffle: "shuffle", typesize: 4, blocksize: 0 };
  return [{ name: "transpose", configuration: { order } }, BYTES, { name: "blosc", configuration }];
}

type Axis = [name: string, length: number, chunk: number];

function arrayNode(axes: Axis[], type: string, codecs: unknown[], attributes: object): object {
  return {
    zarr_format: 3,
    node_type: "array",
    shape: axes.map(([, length]) => length),
    dimension_names: axes.map(([name]) => name),
    data_type: type,
    fill_value: "NaN",
    chunk_grid: { name: "regular", configuration: { chunk_shape: axes.map(([, , chunk]) => chunk) } },
    chunk_key_encoding: { name: "default", configuration: { separator: "." } },
    codecs,
    attributes,
  };
}

/** Every file of the group but the blocks, by path. */
export function metadataFiles(
  id: string,
  version: string,
  manifest: Manifest,
): Map<string, string | Uint8Array> {
  const { plan, units, depthDatum, title, credit, synthetic, software, settings } = manifest;
  const files = new Map<string, string | Uint8Array>();
  const nodes: Record<string, object> = {};
  const addAxis = (
    name: string,
    values: ArrayLike<number>,
    attributes: object,
    chunk = values.length,
  ): Axis => {
    nodes[name] = arrayNode([[name, values.length, values.length]], "float64", [BYTES], attributes);
    files.set(`${name}/c.0`, bytesOf(Float64Array.from(values)));
    return [name, values.length, chunk];
  };
  const grid = new Grid(plan.grid);
  const [north, east] = [{ standard_name: "latitude", units: "degrees_north" }, {
    standard_name: "longitude",
    units: "degrees_east",
  }];
  const map: Axis[] = grid.mesh
    ? [["y", plan.grid.rows, BLOCK], ["x", plan.grid.columns, BLOCK]]
    : [addAxis("latitude", grid.lat, north, BLOCK), addAxis("longitude", grid.lon, east, BLOCK)];
  for (
    const [name, values, attributes] of grid.mesh
      ? [["latitude", plan.grid.lat!, north], ["longitude", plan.grid.lon!, east]] as const
      : []
  ) {
    nodes[name] = arrayNode(
      map.map(([axis, length]) => [axis, length, length]),
      "float64",
      [BYTES],
      attributes,
    );
    files.set(`${name}/c.0.0`, bytesOf(Float64Array.from(values)));
  }
  const vertical = manifest.axis
    ? { units: manifest.axis.unit }
    : { units: "km", positive: "down", datum: depthDatum };
  const common = String((plan.layers.vs ?? Object.values(plan.layers).find(({ depths }) => depths))?.depths);
  for (const [name, layer] of Object.entries(plan.layers)) {
    const axisName = manifest.axis?.name ?? "depth";
    const depthName = String(layer.depths) === common ? axisName : `${axisName}_of_${name}_levels`;
    const axes: Axis[] = layer.nodeLevels
      ? [[`${name}_level`, layer.nodeLevels, layer.nodeLevels], ...map]
      : layer.depths
      ? [addAxis(depthName, layer.depths, vertical), ...map]
      : map;
    for (const part of partsOf(layer)) {
      const attributes = {
        long_name: `${describeVariable(name)}, ${part}`,
        units: part === "depth" ? "km" : units[name] ?? "",
        ...grid.mesh && { coordinates: "latitude longitude" },
        uncertainty: layer.uncertainty,
      };
      nodes[`${name}_${part}`] = part === "quantiles"
        ? arrayNode(
          [addAxis("probability", PROBABILITIES, {}, KNOTS), ...axes],
          "float32",
          [sharded(axes, codecsOf(layer, [0]))],
          attributes,
        )
        : arrayNode(axes, "float32", codecsOf(layer), attributes);
    }
  }
  for (const [name, node] of Object.entries(nodes)) files.set(`${name}/zarr.json`, JSON.stringify(node));
  const group = {
    zarr_format: 3,
    node_type: "group",
    attributes: {
      model: id,
      version,
      title,
      credit: credit ?? "",
      ...manifest.caveats?.length ? { caveats: manifest.caveats } : {},
      synthetic,
      software,
      method: manifest.isGrid ? "grid" : settings.method,
    },
    consolidated_metadata: { kind: "inline", must_understand: false, metadata: nodes },
  };
  return files.set("zarr.json", JSON.stringify(group));
}

/** One file a block, in which each probability can be read alone. */
function sharded(axes: Axis[], codecs: unknown[]): object {
  return {
    name: "sharding_indexed",
    configuration: {
      chunk_shape: [1, ...axes.map(([, , chunk]) => chunk)],
      codecs,
      index_codecs: [BYTES, { name: "crc32c" }],
      index_location: "end",
    },
  };
}
