import type { Command } from "commander";
import { depths, integer, variable } from "../../routes/parameters.ts";
import { encodeFigure, FIGURE_FORMATS } from "../../routes/encode-answer.ts";
import type { ClusterAnswer } from "../analysis/cluster.ts";
import { membersCsv } from "../formats/export/regions-csv.ts";
import { resultLabels, resultName } from "../workflows/assess/results.ts";
import { storedAs } from "./assess/flags.ts";
import { MODEL_ARGUMENT, withExistingStore } from "./shell/data-directory.ts";
import { addFlags } from "./shell/flags.ts";
import { deliver, outputFlags } from "./shell/output.ts";
import { note } from "./shell/terminal.ts";
import { decimals, textTable } from "./shell/text-table.ts";

const SHOWN_DEPTHS = 8;

export function addClusterCommand(program: Command): void {
  const command = program.command("cluster")
    .description("Groups a model's stations or nodes by the likeness of their profiles, and stores the map.")
    .argument(...MODEL_ARGUMENT);
  const readFlags = addFlags(command, {
    count: integer("count", "The number of clusters. Default: 8.").optional(),
    variable,
    depths,
    as: storedAs("clusters"),
    ...outputFlags(FIGURE_FORMATS),
  });
  command.option("--no-store", "Do not store the map.").action(
    async (ref: string, switches: { store: boolean }) => {
      const flags = readFlags();
      const { clusterModel } = await import("../analysis/cluster.ts");
      const { importGrid } = await import("../workflows/import/grid.ts");
      const answer = await withExistingStore(flags, async (store) => {
        const model = store.model(ref);
        const name = switches.store ? resultName(store, flags.as, "clusters", model) : null;
        const { answer, map } = clusterModel(model, flags);
        if (name === null) return { ...answer, stored: null };
        const labels = resultLabels(
          `Clusters of ${model.id}`,
          `${method(answer)} A place has the cluster of its nearest ${
            model.manifest.isGrid ? "node" : "station"
          }.`,
          model,
        );
        const { version } = await importGrid(store, name, { ...map, ...labels });
        return { ...answer, stored: `${name}@${version}` };
      });
      for (const warning of answer.warnings) note(`warning: ${warning}`);
      if (answer.stored) note(`Stored the map as ${answer.stored}.`);
      await deliver(flags, {
        formats: FIGURE_FORMATS,
        document: answer,
        async encode(format) {
          if (format === "json") return JSON.stringify(answer);
          if (format === "csv") return membersCsv(answer);
          const { clusterFigure } = await import("../figures/cluster-figure.ts");
          return await encodeFigure((page) => clusterFigure(page, answer), format);
        },
        summary: () => summary(answer),
      });
    },
  );
}

function method({ variable, depth, axis, clusters }: ClusterAnswer): string {
  const over = depth[0] === null ? "" : ` from ${depth[0]} to ${depth.at(-1)} ${axis?.unit ?? "km"}`;
  return `${clusters.length} clusters of ${variable}${over}, by Ward's method.`;
}

function summary(answer: ClusterAnswer): string {
  const { model, version, synthetic, depth, axis, unit, clusters } = answer;
  const shown = [...depth.keys()].filter((k) => k % Math.ceil(depth.length / SHOWN_DEPTHS) === 0);
  const table = textTable(
    [
      "cluster",
      "members",
      ...shown.map((k) => depth[k] === null ? "mean" : `${depth[k]} ${axis?.unit ?? "km"}`),
    ],
    clusters.map(({ cluster, size, mean }) => [cluster, size, ...shown.map((k) => decimals(mean[k]!))]),
  );
  return `${model}@${version}${synthetic ? " (synthetic)" : ""}\n${method(answer)} Their means${
    unit && `, in ${unit}`
  }:\n${table}`;
}
