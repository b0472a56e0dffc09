/** CRUST1.0 (Laske et al., 2013): nine layers under each cell of one degree. */
import { range } from "d3-array";
import { InputError, listNames } from "../../../errors.ts";
import type { GridModel, GridVariable } from "../../../volume/grid-model.ts";
import { baseName, type SourceFile } from "../../archive/source-file.ts";
import type { ReadOptions } from "../read-options.ts";
import { toUtf8 } from "../../table/encoding.ts";
import { parseCell, plainNumber } from "../../table/number.ts";
import { Scanner } from "../../table/scanner.ts";
import { extentOf } from "./dataset.ts";

const [COLUMNS, ROWS, LAYERS] = [360, 180, 9];
const NODES = COLUMNS * ROWS;
const [WATER, ICE, SEDIMENT, CRYSTALLINE, MANTLE] = [0, 1, 2, 5, 8];
/** The model gives only the speed just under the Moho, whose greatest depth is about 75 km. */
const MANTLE_BASE_KM = 100;
const PROPERTIES = [["vs", "vs", "km/s"], ["vp", "vp", "km/s"], ["rho", "density", "g/cm3"]] as const;

export function crust1Part(name: string): string | undefined {
  return /^crust1\.(bnds|vp|vs|rho)$/i.exec(baseName(name))?.[1]?.toLowerCase();
}

export async function readCrust1(files: SourceFile[], options: ReadOptions): Promise<GridModel> {
  const parts = Map.groupBy(files, ({ name }) => crust1Part(name));
  const read = async (part: string): Promise<Float32Array | undefined> => {
    const [file, another] = parts.get(part) ?? [];
    if (another) throw new InputError(`repeats ${file!.name}`, { file: another.name });
    return file && readLayers(await file.bytes(), file.name, part === "bnds");
  };
  const tops = (await read("bnds"))?.map((elevation) => 0 - elevation);
  if (!tops) throw new InputError("CRUST1.0 needs crust1.bnds beside it", { file: files[0]!.name });
  const top = (layer: number): Float32Array => tops.slice(layer * NODES, (layer + 1) * NODES);
  const baseKm = options.maxDepthKm ?? MANTLE_BASE_KM;
  const [, deepest] = extentOf(top(MANTLE));
  if (baseKm <= deepest) {
    throw new InputError(`must be below the deepest Moho, at ${deepest.toFixed(2)} km`, {
      parameter: "max-depth",
      file: "--max-depth",
    });
  }

  const nodeDepths = new Float32Array(2 * LAYERS * NODES).fill(baseKm);
  for (let level = 0; level < 2 * LAYERS - 1; level++) nodeDepths.set(top((level + 1) >> 1), level * NODES);
  const variables: Record<string, GridVariable> = {};
  for (const [part, name, unit] of PROPERTIES) {
    const values = await read(part);
    if (!values) continue;
    // An absent layer still carries a number, which must not show at its boundary.
    for (let at = MANTLE * NODES - 1; at >= 0; at--) {
      if (tops[at] === tops[at + NODES]) values[at] = values[at + NODES]!;
    }
    const mean = new Float32Array(nodeDepths.length);
    for (let level = 0; level < 2 * LAYERS; level++) {
      mean.set(values.subarray((level >> 1) * NODES, ((level >> 1) + 1) * NODES), level * NODES);
    }
    variables[name] = { unit, depths: null, nodeDepths, mean };
  }
  const between = (upper: number, lower: number): Float32Array =>
    top(lower).map((depth, node) => Math.round((depth - tops[upper * NODES + node]!) * 1e4) / 1e4);
  const surfaces = {
    moho: top(MANTLE),
    basement: top(CRYSTALLINE),
    sediment: between(SEDIMENT, CRYSTALLINE),
    ice: between(ICE, SEDIMENT),
    water_depth: between(WATER, ICE),
    elevation: top(ICE).map((depth) => 0 - depth),
  };
  for (const [name, mean] of Object.entries(surfaces)) variables[name] = { unit: "km", depths: null, mean };

  const others = parts.get(undefined)?.map(({ name }) => baseName(name));
  return {
    columns: COLUMNS,
    rows: ROWS,
    lon: range(-179.5, 180),
    lat: range(-89.5, 90),
    variables,
    depthDatum: "sea-level",
    title: "CRUST1.0",
    credit: "Laske, Masters, Ma and Pasyanos (2013)",
    warnings: [
      `The mantle layer of CRUST1.0 has no base; it is served down to ${baseKm} km. Set that with --max-depth.`,
      ...others ? [`Not read, beside CRUST1.0: ${listNames(others)}.`] : [],
    ],
  };
}

/** As `[layer][row][column]`, from the south. The file runs from the north. */
function readLayers(stored: Uint8Array, file: string, isBoundaries: boolean): Float32Array {
  const bytes = toUtf8(stored, file, []);
  const scanner = new Scanner(bytes, " ");
  const values = new Float32Array(LAYERS * NODES);
  const refuse = (reason: string): never => {
    throw new InputError(reason, { file, line: scanner.line || undefined });
  };
  let count = 0;
  while (scanner.next()) {
    if (scanner.marked) continue;
    if (scanner.count !== LAYERS) refuse(`the row has ${scanner.count} numbers, not ${LAYERS}`);
    if (count === NODES) refuse(`there are more than the ${NODES} rows of CRUST1.0`);
    const node = (ROWS - 1 - Math.floor(count / COLUMNS)) * COLUMNS + count++ % COLUMNS;
    for (let layer = 0, above = Infinity; layer < LAYERS; layer++) {
      let value = plainNumber(bytes, scanner.starts[layer]!, scanner.ends[layer]!, 46);
      if (Number.isNaN(value)) value = parseCell(scanner.text(layer), ".")?.value ?? NaN;
      if (!(isBoundaries ? Math.abs(value) < 200 : value >= 0 && value < 15)) {
        refuse(`"${scanner.text(layer).slice(0, 40)}" is not a value that CRUST1.0 can have`);
      }
      if (isBoundaries && value > above) refuse("a layer's top is above that of the layer over it");
      values[layer * NODES + node] = above = value;
    }
  }
  return count === NODES ? values : refuse(`there are ${count} rows, not ${NODES}; is the file cut short?`);
}
