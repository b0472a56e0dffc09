import { existsSync } from "node:fs";
import { z } from "@hono/zod-openapi";
import type { Command } from "commander";
import { integer, number, text } from "../../../routes/plain-parameters.ts";
import { parseInterval } from "../../../routes/parse-numbers.ts";
import { InputError } from "../../errors.ts";
import { Tally } from "../../observations/tally.ts";
import { checkModelId } from "../../store/models.ts";
import { METHODS } from "../../tomography/methods.ts";
import { countsText } from "../shell/counts-text.ts";
import { dataDirectory, withStore } from "../shell/data-directory.ts";
import { figureFlag, saveFigure } from "../shell/figure.ts";
import { addFlags } from "../shell/flags.ts";
import { interruptible } from "../shell/interruptible.ts";
import { withProgress } from "../shell/progress.ts";
import { queueOptions } from "../shell/queue.ts";
import { note, print, printJson } from "../shell/terminal.ts";

const FLAGS = {
  period: number("period", "Seconds, for a table that gives none. In one that has several, the one to use.")
    .optional(),
  columns: text("What each column holds, as -,lat1,lon1,lat2,lon2,velocity. Default: from the header.")
    .optional(),
  method: z.enum(Object.keys(METHODS)).describe("Default: the first.").optional(),
  step: number("step", "Degrees between nodes. Default: the model's, else from the paths.").optional(),
  steps: integer("steps", "Of each chain; the first half is burn-in. Default: 1000000.").optional(),
  chains: integer("chains", "Default: 4.").optional(),
  seed: integer("seed", "It fixes every draw. Default: 1.").optional(),
  smoothing: number(
    "smoothing",
    "For eikonal and helmholtz: the least radius of a fit, in km. Default: half a wavelength.",
  ).optional(),
  "figure-source": text("The source whose travel times --figure draws: its name, or lon,lat near it.")
    .optional(),
  "velocity-range": text(
    "A uniform prior for a cell's velocity, as low,high in km/s. Default: a peaked one, from the paths.",
  )
    .transform((value) => parseInterval(value, "velocity-range")).optional(),
  threads: integer("threads", "Default: one a core. With Redis, 0 leaves the chains to the workers.")
    .optional(),
  title: text("The model's title.").optional(),
  credit: text("Whom to credit, such as a citation.").optional(),
};

type Switches = Partial<Record<"synthetic" | "isotropic" | "cellsOnly", boolean>> & { figure?: string };

export function addTomographyCommand(program: Command): void {
  const command = program.command("tomography")
    .description("Makes phase-velocity maps, with their uncertainty, from noise or earthquake travel times.")
    .argument("<model>", "The model's id. A new one is created, and an old one keeps its other periods.")
    .argument(
      "<paths...>",
      "Tables of lon1, lat1, lon2, lat2, velocity or travel time, and perhaps period, sd and amplitude.",
    );
  const readFlags = addFlags(command, FLAGS);
  command.option("--synthetic", "Mark the model as made from synthetic data.")
    .option("--isotropic", "Solve for no azimuthal anisotropy.")
    .option("--cells-only", "Make the map of Voronoi cells alone: no smooth background, and no anisotropy.")
    .option(
      "--figure <file>",
      "Draw a travel-time field, the map and its errors, as .svg or .png.",
      figureFlag,
    )
    .action(async (ref: string, files: string[], switches: Switches) => {
      const flags = readFlags(), { synthetic, isotropic, cellsOnly, figure } = switches;
      const { method = Object.keys(METHODS)[0]!, period, threads, title, credit } = flags;
      const queue = queueOptions(), fewest = queue.redisUrl ? 0 : 1;
      checkModelId(ref);
      if (period !== undefined && !(period > 0)) {
        throw new InputError(`--period must be above 0, not ${period}`);
      }
      if (threads !== undefined && !(threads >= fewest && threads <= 1024)) {
        throw new InputError(`--threads must be from ${fewest} to 1024, not ${threads}`);
      }
      const { NoMaps, planMaps, readPathFiles, runMaps } = await import("../../workflows/tomography/run.ts");
      const { storedMaps } = await import("../../workflows/tomography/model.ts");
      const { buildModel } = await import("../../workflows/build/build.ts");
      const { mapWarnings } = await import("../../workflows/tomography/warnings.ts");
      const { describeMap } = await import("./report.ts");

      const warnings: string[] = [], rows = new Tally("rows");
      const paths = await readPathFiles(files, flags, warnings, rows);
      // Refused input must not leave an empty data directory behind.
      const before = existsSync(dataDirectory(flags))
        ? await withStore(flags, { create: true }, (store) => storedMaps(store, ref))
        : undefined;
      const problems = planMaps(
        paths,
        before,
        { ...flags, method, isotropic, cellsOnly, velocity: flags["velocity-range"] },
        warnings,
      );
      for (const warning of warnings) note(`warning: ${warning}`);
      const counts = [rows.counts()];
      const draw = figure === undefined ? undefined : (await import("../../workflows/tomography/figure.ts"))
        .planFigure(paths, [...problems.keys()], method, flags["figure-source"]);

      await withStore(flags, { create: true }, async (store) => {
        const model = store.models.find(ref)?.id ?? ref, labels = { title, credit, synthetic };
        let failure: Error | undefined;
        const periods = await interruptible(model, (signal) =>
          withProgress((report) => {
            const onProgress = (done: number, total: number): void => report("Mapping", done, total);
            return runMaps(store, model, problems, { method, labels, ...queue, threads, signal, onProgress });
          }).catch((error) => {
            // The counts and the figure matter most when there is no map.
            if (error instanceof NoMaps) return (failure = error).periods;
            throw signal.aborted
              ? new InputError("interrupted. Finished periods are stored, and the rest cancelled")
              : error;
          }));
        const doubts = periods.flatMap((report) => mapWarnings(METHODS[method]!, report));
        const maps = periods.map((report) => describeMap(METHODS[method]!, report));
        const text = [countsText(counts), ...maps].join("\n\n");
        const built = failure ? undefined : await buildModel(store, model, { onlyIfChanged: true });
        if (draw) await saveFigure(figure!, draw(model, storedMaps(store, model), periods, doubts));
        if (!built) {
          note(text);
          throw failure;
        }
        const { version } = built;
        if (flags.json) {
          printJson({ model, version, method, counts, periods, warnings: [...warnings, ...doubts] });
        } else print(`${text}\n\nBuilt ${model}@${version}`);
        for (const warning of doubts) note(`warning: ${warning}`);
      });
    });
}
