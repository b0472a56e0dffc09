import type { Command } from "commander";
import { backUp } from "../workflows/history/backup.ts";
import { withStore } from "./shell/data-directory.ts";
import type { GlobalFlags } from "./shell/flags.ts";
import { print, printJson } from "./shell/terminal.ts";

export function addBackupCommand(program: Command): void {
  program.command("backup")
    .description("Copies the data directory, even while it is served. Run again, it copies only what is new.")
    .argument("<dir>", "A new or empty folder, or an earlier backup.")
    .action(async (target: string) => {
      const flags = program.opts<GlobalFlags>();
      const result = await withStore(flags, { create: false }, (store) => backUp(store, target));
      if (flags.json) return printJson(result);
      const { directory, versions, copied } = result;
      const size = `${(copied.bytes / 2 ** 20).toFixed(1)} MiB`;
      print(`Backed up to ${directory}. Versions: ${versions}, of which ${copied.versions} new (${size}).`);
    });
}
