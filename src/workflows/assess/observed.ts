/** Observed dispersion maps, from files or from a model that is indexed by period. */
import { basename } from "node:path";
import { latticeOf, nodesOf } from "../../analysis/lattice.ts";
import type { MapKind } from "../../analysis/predict-maps.ts";
import { InputError } from "../../errors.ts";
import { type MapFormat, readMapCells } from "../../formats/observations/map-file.ts";
import { listMaps } from "../../formats/observations/map-folder.ts";
import { readText } from "../../formats/table/read-text.ts";
import type { DispersionMap } from "../../observations/dispersion-map.ts";
import type { DispersionKind } from "../../observations/station-data.ts";
import type { ModelSource } from "../../query/model-source.ts";
import { sample } from "../../query/sample.ts";
import { select } from "../../query/selection.ts";

export interface Observed {
  name: string;
  model?: ModelSource;
  maps: (DispersionMap & { sd?: DispersionMap })[];
}

export async function mapsOfFiles(
  path: string,
  format: MapFormat,
  kind: MapKind,
  periods?: number[],
): Promise<Observed> {
  const listed = await listMaps(
    path,
    format,
    kind.replace(/-(.)/, (_, first) => first.toUpperCase()) as DispersionKind,
  );
  const maps: Observed["maps"] = [];
  for (const { file, period } of chosen(listed, periods)) {
    maps.push({ period, cells: readMapCells(await readText(file), file, format) });
  }
  return { name: basename(path), maps };
}

export function mapsOfModel(
  model: ModelSource,
  kind: MapKind,
  variable?: string,
  periods?: number[],
): Observed {
  const refuse = (reason: string): InputError =>
    new InputError(`${model.id} ${reason}`, { parameter: "observed" });
  if (model.manifest.axis?.name !== "period") {
    throw refuse("is not indexed by period. To subtract it, use --minus");
  }
  const selection = select(model, { variable });
  const { header, field: { spec: { depths } } } = selection;
  if (!depths || header.unit !== "km/s") throw refuse(`has no ${header.variable} in km/s by period`);
  const other = header.variable.match(/rayleigh|love|phase|group/g)?.find((word) => !kind.includes(word));
  if (other) throw refuse(`holds ${header.variable}, which is not ${kind}: set --kind`);
  const nodes = nodesOf(latticeOf(model));
  const maps = chosen(depths.map((period) => ({ period })), periods).map(({ period }) => {
    const sampler = sample(selection, nodes, { every: [period] });
    const [mean, sd] = [sampler("mean"), sampler("sd")].map((values) => ({
      period,
      cells: Array.from(values, (value, i) => ({ lon: nodes.lon[i]!, lat: nodes.lat[i]!, value })).filter((
        { value },
      ) => value > 0),
    }));
    return { ...mean!, ...sd!.cells.length >= 4 && { sd } };
  }).filter(({ cells }) => cells.length >= 4);
  if (maps.length === 0) throw refuse("has fewer than four nodes with data");
  return { name: model.id, model, maps };
}

function chosen<T extends { period: number }>(all: T[], periods?: number[]): T[] {
  const isSame = (map: T, period: number): boolean => Math.abs(map.period - period) < 1e-5 * period;
  const missing = periods?.find((period) => !all.some((map) => isSame(map, period)));
  if (missing === undefined) {
    return all.filter((map) => !periods || periods.some((period) => isSame(map, period)));
  }
  throw new InputError(
    `there is no map at ${missing} s. There are: ${all.map(({ period }) => period).join(", ")}`,
    { parameter: "periods" },
  );
}
