import type { Command } from "commander";
import { rollBack, type RollbackOptions } from "../workflows/history/rollback.ts";
import { addStoreAction } from "./shell/actions.ts";
import { note, print, printJson } from "./shell/terminal.ts";
import { splitVersion } from "./shell/version-arguments.ts";

export function addRollbackCommand(program: Command): void {
  const command = program.command("rollback").description("Serves an earlier version.")
    .argument("<model>", "The model's id, or id@version.")
    .argument("[version]", "Default: the one before the current.")
    .option("--restore", "Also make its stations and settings those that the next build uses.")
    .option("--discard", "Let --restore delete posteriors that no version holds.");
  addStoreAction(
    command,
    {},
    async (store, flags, ref: string, given?: string, options?: RollbackOptions) => {
      const [id, version] = splitVersion(ref, given);
      const result = await rollBack(store, id, { ...options, version });
      for (const warning of result.warnings) note(`warning: ${warning}`);
      if (flags.json) return printJson(result);
      print(`Serving ${result.model}@${result.version} in place of ${result.previous}.`);
      if (result.restored) print("Its stations and settings are restored.");
      if (result.discarded.length > 0) print(`Discarded: ${result.discarded.join(", ")}.`);
    },
  );
}
