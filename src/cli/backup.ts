import type { Command } from "commander";
import { backUp } from "../workflows/history/backup.ts";
import { addStoreAction } from "./shell/actions.ts";
import { print, printJson } from "./shell/terminal.ts";

export function addBackupCommand(program: Command): void {
  const command = program.command("backup")
    .description("Copies the data directory, even while it is served. Run again, it copies only what is new.")
    .argument("<dir>", "A new or empty folder, or an earlier backup.");
  addStoreAction(command, {}, async (store, flags, target: string) => {
    const result = await backUp(store, target);
    if (flags.json) return printJson(result);
    const { directory, versions, copied } = result;
    const size = `${(copied.bytes / 2 ** 20).toFixed(1)} MiB`;
    print(`Backed up to ${directory}. Versions: ${versions}, of which ${copied.versions} new (${size}).`);
  });
}
