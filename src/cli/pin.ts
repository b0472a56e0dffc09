import type { Command } from "commander";
import { pinVersion } from "../store/find-version.ts";
import { addStoreAction } from "./shell/actions.ts";
import { print, printJson } from "./shell/terminal.ts";
import { splitVersion } from "./shell/version-arguments.ts";

/** Adds `pin` and `unpin`. */
export function addPinCommand(program: Command): void {
  for (const pinned of [true, false]) {
    const command = program.command(pinned ? "pin" : "unpin")
      .description(pinned ? "Keeps a version from being pruned." : "Lets a version be pruned.")
      .argument("<model>", "The model's id, or id@version.")
      .argument("[version]", "Default: the current one.");
    addStoreAction(command, {}, async (store, flags, ref: string, given: string | undefined) => {
      const [id, version] = splitVersion(ref, given);
      const result = await pinVersion(store, id, version ?? store.model(id).version, pinned);
      if (flags.json) printJson(result);
      else print(`${pinned ? "Pinned" : "Unpinned"} ${result.model}@${result.version}.`);
    });
  }
}
