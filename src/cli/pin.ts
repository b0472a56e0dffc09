import type { Command } from "commander";
import { pinVersion } from "../store/find-version.ts";
import { withStore } from "./shell/data-directory.ts";
import type { GlobalFlags } from "./shell/flags.ts";
import { print, printJson } from "./shell/terminal.ts";
import { splitVersion } from "./shell/version-arguments.ts";

/** Adds `pin` and `unpin`. */
export function addPinCommand(program: Command): void {
  for (const pinned of [true, false]) {
    program.command(pinned ? "pin" : "unpin")
      .description(pinned ? "Keeps a version from being pruned." : "Lets a version be pruned.")
      .argument("<model>", "The model's id, or id@version.")
      .argument("[version]", "Default: the current one.")
      .action(async (ref: string, given: string | undefined) => {
        const flags = program.opts<GlobalFlags>();
        const [id, version] = splitVersion(ref, given);
        const result = await withStore(
          flags,
          { create: false },
          (store) => pinVersion(store, id, version ?? store.model(id).version, pinned),
        );
        if (flags.json) printJson(result);
        else print(`${pinned ? "Pinned" : "Unpinned"} ${result.model}@${result.version}.`);
      });
  }
}
