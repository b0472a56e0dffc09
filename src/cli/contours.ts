import type { Command } from "commander";
import { contourParameters } from "../../routes/contours.ts";
import { runAtOnce } from "../pace.ts";
import { queryContours } from "../query/contours.ts";
import { addModelAction } from "./shell/actions.ts";
import { deliver, outputFlags } from "./shell/output.ts";

const FORMATS = ["geojson", "json"] as const;
const FLAGS = { ...contourParameters, ...outputFlags(FORMATS) };

export function addContoursCommand(program: Command): void {
  const command = program.command("contours").description("Contours of a map at one depth, as GeoJSON.");
  addModelAction(command, FLAGS, (model, flags) => {
    const document = runAtOnce(queryContours(model, flags));
    return deliver(flags, { formats: FORMATS, document, encode: () => `${JSON.stringify(document)}\n` });
  });
}
