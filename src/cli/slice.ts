import type { Command } from "commander";
import { sliceParameters } from "../../routes/slice.ts";
import { geoTiffTask } from "../../tiles/geotiff.ts";
import { choosePixelGrid } from "../../tiles/pixel-grid.ts";
import { queryStack, stackTask } from "../../tiles/stack.ts";
import { runAtOnce } from "../pace.ts";
import { STATISTICS } from "../posterior/statistics.ts";
import { querySlice } from "../query/slice.ts";
import { addModelAction } from "./shell/actions.ts";
import { deliver, outputFlags } from "./shell/output.ts";
import { joinParts } from "../../tiles/cog.ts";

const FORMATS = ["tif"] as const;
const FLAGS = { ...sliceParameters, ...outputFlags(FORMATS) };

export function addSliceCommand(program: Command): void {
  const command = program.command("slice").description(
    "A map at one depth, or a stack of them, as a GeoTIFF.",
  );
  addModelAction(command, FLAGS, (model, flags) => {
    const stack = flags.depths === undefined ? undefined : queryStack(model, flags);
    const view = stack?.[0] ?? querySlice(model, flags);
    const bands = [...new Set(flags.stat ?? (stack ? ["mean" as const] : STATISTICS))];
    const options = { ...flags, stats: bands };
    const where = stack ? { depths: stack.map(({ depth }) => depth) } : { depth: view.depth };
    const grid = choosePixelGrid(view, flags);
    return deliver(flags, {
      formats: FORMATS,
      document: { ...view.header, ...where, file: flags.out ?? null, bands, ...grid },
      encode: () =>
        joinParts(runAtOnce(
          stack ? stackTask(stack, options, model.manifest) : geoTiffTask(view, options, model.manifest),
        )),
    });
  });
}
