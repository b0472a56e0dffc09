import type { z } from "@hono/zod-openapi";
import type { Command } from "commander";
import { csvFormat } from "d3-dsv";
import { depths, ownQuantity, position, text } from "../../routes/parameters.ts";
import { parseBounds, parseNumber } from "../../routes/parse-numbers.ts";
import { encodeFigure, FIGURE_FORMATS } from "../../routes/encode-answer.ts";
import { nodeStep } from "../../routes/regions.ts";
import { caveatNotes } from "../../tiles/labels.ts";
import { type CompositionOptions, compositionProfile } from "../analysis/composition-profile.ts";
import { DABIE } from "../analysis/end-members.ts";
import { DEFAULT_CONDITIONS as USUAL } from "../analysis/geotherm.ts";
import { InputError } from "../errors.ts";
import { STATISTICS } from "../posterior/statistics.ts";
import { resultName } from "../workflows/assess/results.ts";
import { planComposition } from "../workflows/assess/composition.ts";
import type { CompositionSummary } from "../workflows/assess/composition-kind.ts";
import { numberWithin, storedAs } from "./assess/flags.ts";
import { MODEL_ARGUMENT, withExistingStore, withModel } from "./shell/data-directory.ts";
import { addAction, type Flags } from "./shell/flags.ts";
import { interruptible } from "./shell/interruptible.ts";
import { deliver, outputFlags } from "./shell/output.ts";
import { withProgress } from "./shell/progress.ts";
import { queueOptions } from "./shell/queue.ts";
import { note, print, printJson } from "./shell/terminal.ts";
import { caption, decimals, textTable } from "./shell/text-table.ts";

function endMember(name: "felsic" | "mafic"): z.ZodType<[number, number], string> {
  const description = `The ${name} rock's Vs in the laboratory, as mean,sd in km/s. ` +
    `Default: ${DABIE.members[name]}, from a few rocks of Dabie, China.`;
  return text(description).transform((value): [number, number] => {
    const [mean, sd, ...more] = value.split(",").map((each) => parseNumber(each, name));
    if (mean! >= 1 && mean! <= 6 && sd! >= 0.005 && sd! <= 1 && more.length === 0) return [mean!, sd!];
    throw new InputError(
      `--${name} must be a mean from 1 to 6 km/s and an sd from 0.005 to 1, as mean,sd, not ${value}`,
      { parameter: name },
    );
  }).describe(description);
}

const FLAGS = {
  felsic: endMember("felsic").optional(),
  mafic: endMember("mafic").optional(),
  reference_pressure: numberWithin(
    "reference-pressure",
    0,
    5000,
    "The MPa at which those speeds hold, at room temperature. Give all three flags or none.",
  ).optional(),
  heat_flow: numberWithin("heat-flow", 1, 300, `At the surface, in mW/m2. Default: ${USUAL.heatFlow}.`)
    .optional(),
  mantle_share: numberWithin(
    "mantle-share",
    0,
    1,
    `The part of it from the mantle. Default: ${USUAL.mantleShare}.`,
  ).optional(),
  conductivity: numberWithin("conductivity", 0.5, 10, `In W/m/K. Default: ${USUAL.conductivity}.`).optional(),
  heat_scale: numberWithin(
    "heat-scale",
    0.1,
    100,
    `The km over which heat production decays. Default: ${USUAL.heatScale}.`,
  ).optional(),
  density: numberWithin("density", 1, 4, `Of the overburden, in g/cm3. Default: ${USUAL.density}.`)
    .optional(),
  dvdt: numberWithin("dvdt", -0.01, 0, `The change of Vs, in km/s a kelvin. Default: ${USUAL.dvdt}.`)
    .optional(),
  dvdp: numberWithin("dvdp", 0, 0.01, `The change of Vs, in km/s an MPa. Default: ${USUAL.dvdp}.`).optional(),
  lon: position.lon.optional(),
  lat: position.lat.optional(),
  ...ownQuantity,
  depths,
  bbox: text("The part to map, as west,south,east,north.").optional(),
  step: nodeStep,
  as: storedAs("felsic"),
  ...outputFlags(FIGURE_FORMATS),
};
type CompositionFlags = Flags<typeof FLAGS>;

export function addCompositionCommand(program: Command): void {
  const command = program.command("composition")
    .description(
      "The posterior of the crust's felsic fraction: stored as a model, or printed under --lon and --lat.",
    )
    .argument(...MODEL_ARGUMENT);
  addAction(command, FLAGS, async (flags, ref: string) => {
    const isPlace = flags.lon !== undefined || flags.lat !== undefined;
    const stray = (isPlace ? ["as", "bbox", "step"] : ["level", "out", "format"]).find((name) =>
      Reflect.get(flags, name) !== undefined
    );
    if (stray) throw new InputError(`--${stray} ${isPlace ? "does not go with" : "needs"} --lon and --lat`);
    await (isPlace ? printProfile : storeMaps)(ref, flags);
  });
}

/** Speeds hold at one pressure, so a user's are never mixed with the defaults. */
function rocksOf(
  { felsic, mafic, reference_pressure: referencePressure }: CompositionFlags,
): Pick<CompositionOptions, "members" | "caveat"> & { referencePressure: number } {
  if (!felsic && !mafic && referencePressure === undefined) return DABIE;
  if (!felsic || !mafic || referencePressure === undefined) {
    throw new InputError(
      "give --felsic, --mafic and --reference-pressure together, or none for the defaults",
    );
  }
  if (felsic[0] >= mafic[0]) throw new InputError("--felsic must be slower than --mafic");
  return { members: { felsic, mafic }, referencePressure };
}

function optionsOf(flags: CompositionFlags): CompositionOptions {
  const { variable, depths, pick } = flags, { referencePressure, ...rocks } = rocksOf(flags);
  const conditions = {
    heatFlow: flags.heat_flow ?? USUAL.heatFlow,
    mantleShare: flags.mantle_share ?? USUAL.mantleShare,
    heatScale: flags.heat_scale ?? USUAL.heatScale,
    conductivity: flags.conductivity ?? USUAL.conductivity,
    density: flags.density ?? USUAL.density,
    dvdt: flags.dvdt ?? USUAL.dvdt,
    dvdp: flags.dvdp ?? USUAL.dvdp,
    referencePressure,
  };
  return { ...rocks, conditions, variable, depths, pick };
}

async function printProfile(ref: string, flags: CompositionFlags): Promise<void> {
  const { lon, lat, level } = flags;
  if (lon === undefined || lat === undefined) throw new InputError("give both --lon and --lat");
  const answer = await withModel(
    ref,
    flags,
    (model) => compositionProfile(model, { ...optionsOf(flags), lon, lat, level }),
  );
  for (const warning of answer.warnings) note(`warning: ${warning}`);
  const columns = ["depth", ...STATISTICS, "warming", "pressure"] as const;
  await deliver(flags, {
    formats: FIGURE_FORMATS,
    document: answer,
    async encode(format) {
      if (format === "json") return JSON.stringify(answer);
      if (format === "csv") {
        return `${
          csvFormat(
            answer.depth.map((_, k) => Object.fromEntries(columns.map((name) => [name, answer[name][k]]))),
          )
        }\n`;
      }
      const { compositionFigure } = await import("../figures/composition-figure.ts");
      return await encodeFigure((page) => compositionFigure(page, answer), format);
    },
    summary() {
      const rows = answer.depth.map((km, k) => [
        km,
        ...STATISTICS.map((name) => answer[name][k]?.toFixed(2) ?? null),
        answer.warming[k]!.toFixed(0),
        answer.pressure[k]!.toFixed(0),
      ]);
      return [
        caption(answer),
        textTable(["depth", ...STATISTICS, "warming (K)", "MPa"], rows),
        answer.assumptions,
      ].join("\n");
    },
  });
}

async function storeMaps(ref: string, flags: CompositionFlags): Promise<void> {
  const { runAnalysis } = await import("../workflows/assess/run.ts");
  const within = flags.bbox === undefined ? undefined : parseBounds(flags.bbox, "bbox");
  const answer = await withExistingStore(flags, async (store) => {
    const model = store.model(ref);
    const name = resultName(store, flags.as, "felsic", model);
    const input = planComposition(model, { ...optionsOf(flags), within, step: flags.step });
    const result = await interruptible(
      name,
      (signal) =>
        withProgress((onProgress) =>
          runAnalysis<CompositionSummary>(store, "composition", name, input, {
            ...queueOptions(),
            signal,
            onProgress,
          })
        ),
    );
    const { credit, caveats } = input.grid;
    return { model: model.id, version: model.version, credit, caveats, ...result };
  });
  for (const warning of answer.warnings) note(`warning: ${warning}`);
  note(`Stored the felsic fraction as ${answer.stored}.`);
  const rows = answer.rows.map(({ depth, count, mean, sd }) => [depth, count, decimals(mean), decimals(sd)]);
  if (flags.json) printJson(answer);
  else {print(
      [textTable(["depth", "nodes", "mean", "mean sd"], rows), answer.credit, ...caveatNotes(answer)].join(
        "\n",
      ),
    );}
}
