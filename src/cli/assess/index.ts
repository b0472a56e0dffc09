import { z } from "@hono/zod-openapi";
import type { Command } from "commander";
import { resolveModel } from "../../../routes/model-route.ts";
import { depths, text, variable } from "../../../routes/parameters.ts";
import { FIGURE_FORMATS } from "../../../routes/encode-answer.ts";
import { by, nodeStep } from "../../../routes/regions.ts";
import { MAP_KINDS } from "../../analysis/predict-maps.ts";
import { InputError } from "../../errors.ts";
import { MAP_FORMATS } from "../../formats/observations/map-file.ts";
import { resultName } from "../../workflows/assess/results.ts";
import type { Assessment } from "../../workflows/assess/assess-kind.ts";
import { parseDepths } from "../../query/depth.ts";
import { checkTakesPeriods } from "../../query/periods.ts";
import type { Store } from "../../store/store.ts";
import { numberWithin, storedAs } from "./flags.ts";
import { reportAssessment } from "./report.ts";
import { MODEL_ARGUMENT, withExistingStore } from "../shell/data-directory.ts";
import { addAction, type Flags } from "../shell/flags.ts";
import { interruptible } from "../shell/interruptible.ts";
import { outputFlags } from "../shell/output.ts";
import { withProgress } from "../shell/progress.ts";
import { queueOptions } from "../shell/queue.ts";

const FOR_MAPS = {
  kind: z.enum(MAP_KINDS).describe("What the maps measure. Default: rayleigh-phase.").optional(),
  periods: text("The maps to use, as a comma list of seconds. Default: all.").optional(),
  max_water: numberWithin(
    "max-water",
    0,
    12,
    "Leaves out nodes under more km of water: 0 for maps of the land.",
  ).optional(),
  scaling: text(
    "The rules for the Vp, density and Q that the model lacks: brocher, invert for the defaults of that command, " +
      "or the run file that it was inverted with. Default: brocher.",
  ).optional(),
  vpvs: numberWithin(
    "vpvs",
    1.4,
    2.5,
    "The Vp/Vs of rock whose Vp the model does not give. With an inversion's --scaling, below the sediment.",
  ).optional(),
  reference_period: numberWithin(
    "reference-period",
    0.001,
    10000,
    "Corrects for Q, taking the model's speeds to be those at this period.",
  ).optional(),
  qs: numberWithin("qs", 2, 1e6, "With --reference-period: the Qs of rock whose Q the model does not give.")
    .optional(),
};

const FLAGS = {
  maps: text("Observed maps: a published set's folder, or a file name with {period} in it.").optional(),
  map_format: z.enum(MAP_FORMATS).describe("The layout of --maps.").optional(),
  observed: text("Observed maps: a model that is indexed by period.").optional(),
  observed_variable: text("The variable of --observed, if it has several.").optional(),
  minus: text("In place of maps: another model, to subtract from this one.").optional(),
  ...FOR_MAPS,
  variable,
  depths,
  regions: text("Polygons to tabulate by, as GeoJSON or a shapefile's .shp.").optional(),
  by,
  error: numberWithin(
    "error",
    0,
    1000,
    "The least sd of an observation in km/s; with --minus, the sd of a model that states none.",
  ).optional(),
  error_percent: numberWithin("error-percent", 0, 100, "The same, in percent of the value.").optional(),
  sigmas: numberWithin(
    "sigmas",
    0.1,
    100,
    "The standard deviations beyond which a value exceeds. Default: 2.",
  ).optional(),
  step: nodeStep,
  as: storedAs("residual, or <model>-difference"),
  ...outputFlags(FIGURE_FORMATS),
};

export function addAssessCommand(program: Command): void {
  const command = program.command("assess")
    .description(
      "Sets a model against observed dispersion maps, or another model, and stores the residual maps.",
    )
    .argument(...MODEL_ARGUMENT);
  addAction(command, FLAGS, async (flags, ref: string) => {
    checkCombination(flags);
    await reportAssessment(
      await withExistingStore(flags, (store) => assess(store, ref, flags)),
      flags,
    );
  });
}

function checkCombination(flags: Flags<typeof FLAGS>): void {
  const has = (name: string): boolean => Reflect.get(flags, name) !== undefined;
  if (["maps", "observed", "minus"].filter(has).length !== 1) {
    throw new InputError("give one of --maps, --observed and --minus");
  }
  const needs = {
    maps: "map_format",
    map_format: "maps",
    observed_variable: "observed",
    depths: "minus",
    by: "regions",
    qs: "reference_period",
  };
  const flag = (name: string): string => `--${name.replaceAll("_", "-")}`;
  for (const [name, other] of Object.entries(needs)) {
    if (has(name) && !has(other)) {
      throw new InputError(
        `${flag(name)} needs ${flag(other)}${name === "maps" ? `: ${MAP_FORMATS.join(", ")}` : ""}`,
      );
    }
  }
  // Between two models of periods, `periods` stands for `depths`, as it does everywhere.
  const stray = has("minus") &&
    Object.keys(FOR_MAPS).find((name) => has(name) && (name !== "periods" || has("depths")));
  if (stray) throw new InputError(`${flag(stray)} is for maps, and does not go with --minus`);
}

async function assess(
  store: Store,
  ref: string,
  flags: Flags<typeof FLAGS>,
): Promise<Assessment & { model: string; version: string; stored: string }> {
  const {
    kind = "rayleigh-phase",
    sigmas = 2,
    error_percent: errorPercent,
    reference_period: referencePeriod,
  } = flags;
  const model = store.model(ref);
  const origin = { model: model.id, version: model.version };
  const regions = flags.regions === undefined
    ? []
    : await (await import("../../formats/places/regions-file.ts")).readRegions(flags.regions, flags.by);
  const options = { ...flags, kind, sigmas, errorPercent, referencePeriod, regions };

  if (flags.minus !== undefined) {
    const minus = resolveModel(store, flags.minus, "minus");
    if (flags.periods !== undefined) {
      checkTakesPeriods(model.id, model.manifest.axis, "periods");
      options.depths = flags.periods;
    }
    const name = resultName(store, flags.as, "difference", model, minus);
    const { grid, assessment } = (await import("../../workflows/assess/compare.ts")).compareModels(
      model,
      minus,
      options,
    );
    const { version } = await (await import("../../workflows/import/grid.ts")).importGrid(store, name, grid);
    return { ...origin, ...assessment, stored: `${name}@${version}` };
  }

  const { mapsOfFiles, mapsOfModel } = await import("../../workflows/assess/observed.ts");
  const { planAssessment } = await import("../../workflows/assess/assess.ts");
  const { runAnalysis } = await import("../../workflows/assess/run.ts");
  const rules = await (await import("../../workflows/assess/scaling.ts")).readRules(
    flags.scaling ?? "brocher",
  );
  const periods = flags.periods === undefined ? undefined : parseDepths(flags.periods);
  const observed = flags.maps === undefined
    ? mapsOfModel(resolveModel(store, flags.observed!, "observed"), kind, flags.observed_variable, periods)
    : await mapsOfFiles(flags.maps, flags.map_format!, kind, periods);
  const name = resultName(store, flags.as, "residual", model, ...observed.model ? [observed.model] : []);
  return await withProgress(async (onProgress) => {
    const input = planAssessment(
      model,
      observed,
      { ...options, rules, maxWater: flags.max_water },
      onProgress,
    );
    return {
      ...origin,
      ...await interruptible(
        name,
        (signal) =>
          runAnalysis<Assessment>(store, "assess", name, input, { ...queueOptions(), signal, onProgress }),
      ),
    };
  });
}
