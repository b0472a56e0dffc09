import type { Command } from "commander";
import { contourParameters } from "../../routes/contours.ts";
import { runAtOnce } from "../pace.ts";
import { queryContours } from "../query/contours.ts";
import { MODEL_ARGUMENT, withModel } from "./shell/data-directory.ts";
import { addFlags } from "./shell/flags.ts";
import { deliver, outputFlags } from "./shell/output.ts";

const FORMATS = ["geojson", "json"] as const;

export function addContoursCommand(program: Command): void {
  const command = program.command("contours").description("Contours of a map at one depth, as GeoJSON.");
  const readFlags = addFlags(command, { ...contourParameters, ...outputFlags(FORMATS) });
  command.argument(...MODEL_ARGUMENT).action(async (ref: string) => {
    const flags = readFlags();
    await withModel(ref, flags, (model, minus) => {
      const document = runAtOnce(queryContours(model, { ...flags, minus }));
      return deliver(flags, { formats: FORMATS, document, encode: () => `${JSON.stringify(document)}\n` });
    });
  });
}
