import { z } from "@hono/zod-openapi";
import type { Command } from "commander";
import { depths, rasterSlice, styledSlice, text } from "../../routes/parameters.ts";
import { parseInteger } from "../../routes/parse-numbers.ts";
import { queryStack } from "../../tiles/stack.ts";
import { staticTiles } from "../formats/export/static-tiles.ts";
import { saveFolder } from "../formats/export/save.ts";
import { querySlice } from "../query/slice.ts";
import { addModelAction } from "./shell/actions.ts";
import { interruptible } from "./shell/interruptible.ts";
import { note, printJson } from "./shell/terminal.ts";

const FLAGS = {
  ...styledSlice,
  depths,
  zoom: z.string().transform((value): [number, number] => {
    const [, first = value, last = first] = /^(\d+)[:,-](\d+)$/.exec(value) ?? [];
    return [parseInteger(first, "zoom"), parseInteger(last, "zoom")];
  }).describe("One zoom, or `first:last`. Default: from 0 until nodes are 4 pixels apart.").optional(),
  bbox: rasterSlice.bbox,
  url: text("The address at which the folder will be served, for the TileJSON.").optional(),
};

export function addStaticTilesCommand(program: Command): void {
  const command = program.command("tiles").description(
    "A folder of map tiles, for hosting without a server.",
  );
  addModelAction(command, FLAGS, async (model, { colormap_name: colormapName, ...flags }, folder: string) => {
    const views = flags.depths === undefined ? [querySlice(model, flags)] : queryStack(model, flags);
    const { count, entries } = staticTiles(views, model.manifest, { ...flags, colormapName });
    const bytes = await interruptible(folder, (signal) => saveFolder(folder, entries, signal));
    if (flags.json) printJson({ model: model.id, version: model.version, folder, tiles: count, bytes });
    else note(`Wrote ${count} tiles to ${folder}`);
  });
  command.argument("<dir>", "A new or empty folder, or an earlier export.");
}
