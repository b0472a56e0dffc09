import type { Command } from "commander";
import { retention } from "../../routes/model-writes.ts";
import type { PruneResult } from "../query/history-answers.ts";
import { pruneVersions } from "../workflows/history/prune.ts";
import { withExistingStore } from "./shell/data-directory.ts";
import { addFlags } from "./shell/flags.ts";
import { print, printJson } from "./shell/terminal.ts";

export function addPruneCommand(program: Command): void {
  const command = program.command("prune")
    .description("Removes old versions. The current one and the pinned ones always stay.")
    .argument("[model]", "The model's id. Default: every model.");
  const readFlags = addFlags(command, retention);
  command.option("--dry-run", "Only say what would go.")
    .action((id: string | undefined, { dryRun }: { dryRun?: boolean }) => {
      const { keep_versions: keepVersions, keep_days: keepDays, ...flags } = readFlags();
      return withExistingStore(flags, async (store) => {
        const models: PruneResult[] = [];
        for (const each of id === undefined ? store.modelIds() : [id]) {
          models.push(await pruneVersions(store, each, { keepVersions, keepDays, dryRun }));
        }
        if (flags.json) return printJson(id === undefined ? { models } : models[0]);
        for (const { model, removed, kept } of models) {
          const [remove, keep] = dryRun ? ["would remove", "keep"] : ["removed", "kept"];
          print(`${model}: ${remove} ${removed.join(", ") || "none"}, and ${keep} ${kept.length}.`);
        }
      });
    });
}
