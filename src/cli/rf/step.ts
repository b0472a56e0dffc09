/** What every step does alike: take files, write its own, draw, and answer in text or JSON. */
import { resolve, sep } from "node:path";
import type { Command } from "commander";
import { InputError } from "../../errors.ts";
import type { RfFigure } from "../../figures/rf-svg.ts";
import type { Rejection } from "../../observations/rf/trace.ts";
import { encodeFigure, figureFlag, saveFile } from "../shell/figure.ts";
import { note, print, printJson } from "../shell/terminal.ts";

export interface Outcome {
  document: Record<string, unknown>;
  text: string;
  figure(): RfFigure;
  rejected: Rejection[];
  files?: [path: string, body: string | Uint8Array][];
}

const MOST_LISTED = 8;

export function addStep<Flags>(
  parent: Command,
  name: string,
  description: string,
  run: (paths: string[], flags: Flags, warnings: string[]) => Promise<Outcome>,
  inputs: string = "SAC files, or folders of them.",
): Command {
  return parent.command(name).description(description)
    .argument("<files...>", inputs)
    .option("--figure <file>", "Draw the result, as .svg or .png.", figureFlag)
    .action(async (paths: string[], _: unknown, command: Command) => {
      const flags = command.optsWithGlobals();
      const raised: string[] = [];
      const { document, text, figure, rejected, files = [] } = await run(paths, flags as Flags, raised);
      const warnings = [...new Set(raised)];
      if (flags.figure) files.push([flags.figure, await draw(figure(), warnings, flags.figure)]);
      const written = files.map(([path]) => path);
      checkTargets(files, paths);
      for (const [path, body] of files) await saveFile(path, body);
      for (const warning of [...leftOut(rejected), ...warnings]) note(`warning: ${warning}`);
      if (flags.json) return printJson({ ...document, rejected, warnings, written });
      print(text);
      if (written.length > 0) {
        note(`Wrote ${written.length > 3 ? `${written.length} files` : written.join(", ")}`);
      }
    });
}

async function draw(figure: RfFigure, notes: string[], file: string): Promise<string | Uint8Array> {
  const svg = (await import("../../figures/rf-svg.ts")).rfSvg(figure, notes);
  return encodeFigure(file, svg);
}

/** A result among the inputs would replace one, or be taken for one the next time. */
function checkTargets(targets: NonNullable<Outcome["files"]>, inputs: string[]): void {
  const [sources, seen] = [inputs.map((path) => resolve(path)), new Set<string>()];
  for (const [file, body] of targets) {
    const target = resolve(file), isSac = typeof body !== "string" && !/\.png$/i.test(file);
    if (sources.some((source) => target === source || (isSac && target.startsWith(source + sep)))) {
      throw new InputError("is among the inputs; give another --out", { file });
    }
    if (seen.has(target)) throw new InputError("two results would have this name", { file });
    seen.add(target);
  }
}

function leftOut(rejected: Rejection[]): string[] {
  const lines = [...Map.groupBy(rejected, ({ reason }) => reason)].map(([reason, same]) =>
    `Left out ${same[0]!.name}${same.length > 1 ? ` and ${same.length - 1} like it` : ""}: ${reason}.`
  );
  if (lines.length <= MOST_LISTED) return lines;
  return [...lines.slice(0, MOST_LISTED), `${rejected.length} files are left out in all; --json lists them.`];
}
