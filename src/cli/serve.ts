import type { Command } from "commander";
import { withStore } from "./shell/data-directory.ts";
import { addFlags } from "./shell/flags.ts";
import { listen, listenFlags } from "./shell/listen.ts";

export function addServeCommand(program: Command): void {
  const command = program.command("serve").description(
    "Serves the data directory over HTTP, and runs its jobs.",
  );
  const readFlags = addFlags(command, listenFlags);
  command.option(
    "--read-only",
    "Serve a copy of a data directory: no writes, no jobs, and no file is changed.",
  );
  command.action(({ readOnly }: { readOnly?: boolean }) => {
    const flags = readFlags();
    return withStore(flags, { create: true, readOnly }, (store) => listen(store, flags));
  });
}
