import { InputError, LimitError } from "../../errors.ts";
import { LIMITS } from "../../limits.ts";
import type { ModelFacts } from "../../query/model-source.ts";
import { checkModelId } from "../../store/models.ts";
import { packGrid } from "../../store/posteriors.ts";
import type { Store } from "../../store/store.ts";
import type { GridModel } from "../../volume/grid-model.ts";
import { buildModel } from "../build/build.ts";
import { changeCaveats } from "../build/caveats.ts";
import type { ImportOptions, ImportResult } from "./stations.ts";
import { changeSettings, DEFAULT_SETTINGS } from "../build/settings.ts";

/** Makes a grid the whole of a model, in place of any grid that it had, and builds. Leave its arrays alone until then. */
export async function importGrid(
  store: Store,
  ref: string,
  grid: GridModel,
  options: ImportOptions = {},
): Promise<ImportResult> {
  const { model, hash, held } = putGrid(store, ref, grid, options);
  const built = options.build === false ? undefined : await buildModel(store, model, {
    onlyIfChanged: true,
    onProgress: options.onProgress,
    heldGrid: held && { hash, grid: held },
  });
  return {
    model,
    added: 0,
    replaced: 0,
    stationCount: 0,
    warnings: grid.warnings,
    version: built?.version ?? null,
  };
}

export function storeGrid(
  store: Store,
  ref: string,
  grid: GridModel,
  options: ImportOptions = {},
): { model: string; warnings: string[] } {
  return { model: putGrid(store, ref, grid, options).model, warnings: grid.warnings };
}

function putGrid(
  store: Store,
  ref: string,
  grid: GridModel,
  options: ImportOptions,
): { model: string; hash: string; held?: GridModel } {
  checkModelId(ref);
  checkSize(grid);
  if (grid.depthDatum && options.depthDatum && grid.depthDatum !== options.depthDatum) {
    throw new InputError(`the source states that its depth datum is ${grid.depthDatum}`, {
      parameter: "depth-datum",
    });
  }
  const packed = packGrid({ ...grid, warnings: [] });
  return store.database.transaction(() => {
    const before = store.models.find(ref);
    const id = before?.id ?? ref;
    if (before && !before.facts.isGrid) {
      throw new InputError(`${id} is a model of stations, and this is a grid. Import it under another name`, {
        parameter: "model",
      });
    }
    const facts: ModelFacts = {
      isGrid: true,
      title: options.title ?? grid.title ?? before?.facts.title ?? id,
      credit: options.credit ?? grid.credit ?? null,
      synthetic: Boolean(grid.synthetic),
      depthDatum: grid.depthDatum ?? options.depthDatum ?? "surface",
      axis: grid.axis,
      units: Object.fromEntries(Object.entries(grid.variables).map(([name, { unit }]) => [name, unit])),
      shearGivenAs: grid.shearGivenAs,
      settings: changeSettings(before?.facts.settings ?? DEFAULT_SETTINGS, options.settings, true),
      ...changeCaveats(
        before?.facts,
        options.caveats ?? (grid.caveats && [...before?.facts.caveats ?? [], ...grid.caveats]),
      ),
    };
    store.models.setFacts(id, facts);
    store.models.putStations(id, [packed]);
    if (options.build !== false) store.models.wantBuild(id);
    return { model: id, hash: packed.hash, held: packed.held };
  });
}

function checkSize({ columns, rows, variables }: GridModel): void {
  const values = Object.values(variables).reduce(
    (sum, { mean, sd, quantiles = [], nodeDepths }) =>
      sum + mean.length * (1 + quantiles.length + (sd ? 1 : 0) + (nodeDepths ? 1 : 0)),
    0,
  );
  if (columns * rows <= LIMITS.gridNodes && values <= LIMITS.gridValues) return;
  throw new LimitError(
    `the grid has ${columns * rows} nodes and ${values} values. The limits are ${LIMITS.gridNodes} and ` +
      `${LIMITS.gridValues}: import fewer variables, or a part of it`,
  );
}
