import { existsSync, mkdirSync, readdirSync, readFileSync, renameSync, writeFileSync } from "node:fs";
import { join, sep } from "node:path";
import { filesAt } from "../../formats/sources/files-at.ts";
import { correlateFigure } from "../correlate/figure.ts";
import { correlate, whyNoStacks } from "../correlate/run.ts";
import { type Context, figureNotes } from "./context.ts";
import { digest, type Outcome } from "./stages.ts";

/** The stacks of some components, or folders that may hold them. */
export type StackFinder = (...components: string[]) => string[];

export async function correlateStage(context: Context): Promise<Outcome & { find: StackFinder }> {
  const { run, stages, locate, threads, redisUrl, log, signal } = context;
  const { records: given, stations: list, responses: files = [], max_gap: maxGap, max_lag, ...rest } = run
    .correlate!;
  const responses = files.map(locate), stations = list && locate(list);
  // The work folder may lie among the records.
  const records = filesAt(given.map(locate)).filter((file) => !file.startsWith(stages.folder + sep));
  const out = join(stages.folder, "correlations"), settings = { ...rest, maxLag: max_lag };
  const find: StackFinder = (...components) =>
    (existsSync(out) ? readdirSync(out).sort() : [])
      .filter((name) => components.some((component) => name.endsWith(`.${component}.SAC`)))
      .map((name) => join(out, name));
  const ofResponses = stages.stampOf(responses);
  const outcome = await stages.settle<Outcome & { ofResponses: string }>({
    name: "correlate",
    output: out,
    given: [settings, maxGap, stages.stampOf([...records, ...stations ? [stations] : []]), ofResponses],
    stamp: () => existsSync(out) && stages.stampOf([out]),
    async run(before) {
      const notes = switchStacks(out, digest([settings, responses.length > 0]).slice(0, 8));
      if (notes.length === 0 && before && before.ofResponses !== ofResponses && find("ZZ").length > 0) {
        notes.push(
          `The response files have changed. If they correct days that are stacked already, remove ${out}.`,
        );
      }
      const options = { ...settings, out, stations, responses, maxGap, threads, redisUrl, log, signal };
      const result = await context.withProgress((onProgress) =>
        correlate(records, { ...options, onProgress })
      );
      const { pairs, counts, warnings, rejected, newDays } = result;
      writeFileSync(
        join(stages.folder, "correlate.svg"),
        await correlateFigure({ ...result, warnings: figureNotes(run, warnings) }),
      );
      return {
        counts,
        warnings: [...notes, ...warnings],
        rejected,
        newDays,
        ofResponses,
        whyEmpty: pairs.length > 0 ? undefined : whyNoStacks(result),
      };
    },
  });
  return { ...outcome, find };
}

/** Days of unlike settings cannot be stacked. Stacks may have cost weeks, so they are set aside, and can come back. */
function switchStacks(out: string, settings: string): string[] {
  const label = join(out, ".settings"), held = existsSync(label) ? readFileSync(label, "utf8") : settings;
  const isUnlike = held !== settings && readdirSync(out).some((name) => name.endsWith(".SAC"));
  if (isUnlike) renameSync(out, `${out}-${held}`);
  if (!existsSync(out) && existsSync(`${out}-${settings}`)) renameSync(`${out}-${settings}`, out);
  mkdirSync(out, { recursive: true });
  writeFileSync(label, settings);
  return isUnlike
    ? [`The stacks of the earlier settings are kept in ${out}-${held}, which you may remove.`]
    : [];
}
