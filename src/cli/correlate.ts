import { z } from "@hono/zod-openapi";
import type { Command } from "commander";
import { parseInterval } from "../../routes/parse-numbers.ts";
import { integer, number, text } from "../../routes/plain-parameters.ts";
import { InputError } from "../errors.ts";
import { RECIPES } from "../observations/noise/recipe.ts";
import type { CorrelateResult } from "../workflows/correlate/run.ts";
import { countsText } from "./shell/counts-text.ts";
import { figureFlag, saveFigure } from "./shell/figure.ts";
import { addAction } from "./shell/flags.ts";
import { interruptible } from "./shell/interruptible.ts";
import { withProgress } from "./shell/progress.ts";
import { queueOptions } from "./shell/queue.ts";
import { note, print, printJson } from "./shell/terminal.ts";

const FLAGS = {
  out: text("The folder for the stacks. A run into an old one resumes it, and adds new days."),
  stations: text("Positions, as rows of network, station, lon, lat, or StationXML.").optional(),
  band: text("The shortest and longest period, in seconds. Default: 5,150.")
    .transform((value) => parseInterval(value, "band")).optional(),
  max_lag: number("max-lag", "Seconds on each side. Default: 3600.").optional(),
  recipe: z.enum(RECIPES).describe("Default: the first.").optional(),
  components: z.enum(["all", "z"]).describe("Default: all nine, where there are horizontals.").optional(),
  substacks: integer("substacks", "How many parts of each stack to keep, for errors. Default: 6.").optional(),
  max_gap: number("max-gap", "The share of a day that may be missing. Default: 0.1.").optional(),
  threads: integer("threads", "Default: one a core. With Redis, 0 leaves the jobs to the workers.")
    .optional(),
};

const MOST_LISTED = 8;

export function addCorrelateCommand(program: Command): void {
  const command = program.command("correlate")
    .description("Stacks the correlations of ambient noise between every two stations, as SAC files.")
    .argument("<records...>", "miniSEED, full SEED or SAC: files, folders or an SDS archive.")
    .option(
      "--responses <path>",
      "StationXML, RESP or SAC poles and zeros: a file or a folder. It may be repeated.",
      (path: string, earlier: string[] = []) => [...earlier, path],
    )
    .option("--figure <file>", "Draw the days kept and a record section, as .svg or .png.", figureFlag);
  addAction(
    command,
    FLAGS,
    async (flags, records: string[], given: { responses?: string[]; figure?: string }) => {
      const { out, threads, json, max_lag: maxLag, max_gap: maxGap } = flags, { responses, figure } = given;
      const queue = queueOptions(), fewest = queue.redisUrl ? 0 : 1;
      if (threads !== undefined && !(threads >= fewest && threads <= 1024)) {
        throw new InputError(`--threads must be from ${fewest} to 1024, not ${threads}`);
      }
      const { correlate, whyNoStacks } = await import("../workflows/correlate/run.ts");
      const result = await interruptible(
        out,
        (signal) =>
          withProgress((onProgress) =>
            correlate(records, { ...flags, ...queue, maxLag, maxGap, responses, signal, onProgress })
          ).catch((error) => {
            throw signal.aborted
              ? new InputError("interrupted. The same command will resume the run")
              : error;
          }),
      );
      if (figure) {
        // Deno would read all that a literal `import()` reaches, even without the flag.
        const { correlateFigure } = await import(
          new URL("../workflows/correlate/figure.ts", import.meta.url).href
        );
        await saveFigure(figure, await correlateFigure(result));
      }
      const { availability: _, ...document } = result;
      for (const warning of result.warnings) {
        note(`warning: ${warning}`);
      }
      if (json) printJson(document);
      else print(report(result, out));
      if (result.pairs.length === 0) throw new InputError(`nothing was correlated: ${whyNoStacks(result)}`);
    },
  );
}

function report({ pairs, rejected, counts, newDays }: CorrelateResult, out: string): string {
  const more = rejected.length - MOST_LISTED;
  // Stray files must not crowd out the stations and days that were lost.
  const listed = rejected.toSorted((a, b) => Number(!a.station) - Number(!b.station));
  return [
    ...listed.slice(0, MOST_LISTED)
      .map(({ name, reason, detail }) => `Left out ${name}: ${reason}${detail ? ` (${detail})` : ""}.`),
    ...more > 0 ? [`${more} more are left out; --json lists them.`] : [],
    countsText(counts),
    ...pairs.length === 0 ? [] : [
      `${newDays > 0 ? `Worked on ${newDays} of the days` : "No day is new"}. ${out} holds ${pairs.length} ` +
      (pairs.length === 1 ? "stack." : "stacks."),
    ],
  ].join("\n");
}
