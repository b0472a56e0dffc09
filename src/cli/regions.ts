import type { Command } from "commander";
import { FIGURE_FORMATS } from "../../routes/encode-answer.ts";
import { encodeRegions, regionsQuery } from "../../routes/regions.ts";
import { addModelAction } from "./shell/actions.ts";
import { deliver, outputFlags } from "./shell/output.ts";
import { note } from "./shell/terminal.ts";
import { caption, decimals, textTable } from "./shell/text-table.ts";

const FLAGS = { ...regionsQuery, ...outputFlags(FIGURE_FORMATS) };

export function addRegionsCommand(program: Command): void {
  const command = program.command("regions")
    .description("The mean profile of each region, with its spread.");
  addModelAction(command, FLAGS, async (model, flags, file: string) => {
    const { readRegions } = await import("../formats/places/regions-file.ts");
    const { queryRegions } = await import("../analysis/region-profiles.ts");
    const regions = await readRegions(file, flags.by);
    const answer = queryRegions(model, regions, flags);
    const empty = answer.regions.filter(({ count }) => !count.some(Boolean)).map(({ name }) => name);
    if (empty.length > 0) {
      note(`warning: no node with data lies in ${empty.join(", ")}. A small region needs a finer --step.`);
    }
    const rows = answer.regions.flatMap(({ name, count, mean, spread, low, high, sd }) =>
      answer.depth.flatMap((at, k) =>
        count[k]
          ? [[name, at, count[k], ...[mean, spread, low, high, sd].map((values) => decimals(values[k]!))]]
          : []
      )
    );
    const head = ["region", answer.axis?.name ?? "depth", "nodes", "mean", "spread", "low", "high", "sd"];
    await deliver(flags, {
      formats: FIGURE_FORMATS,
      document: answer,
      encode: (format) => encodeRegions(answer, format),
      summary: () =>
        `${caption(answer)}\nspread, low and high say how the region varies; sd is the nodes' mean error.\n${
          textTable(head, rows)
        }`,
    });
  });
  command.argument("<regions>", "Polygons, as GeoJSON or a shapefile's .shp.");
}
