import type { Command } from "commander";
import { latticeOf, siteName } from "../query/lattice.ts";
import { addStoreAction } from "./shell/actions.ts";
import { print, printJson } from "./shell/terminal.ts";
import { textTable } from "./shell/text-table.ts";

export function addVersionsCommand(program: Command): void {
  const command = program.command("versions").description("Lists a model's versions, newest first.")
    .argument("<model>", "The model's id.");
  addStoreAction(command, {}, (store, flags, ref: string) => {
    const { id, version } = store.model(ref);
    const versions = store.versions(id);
    if (flags.json) return printJson({ model: id, version, versions });
    const rows = versions.map((each) => [
      each.version,
      each.createdAt,
      each.stationCount,
      each.settings.method,
      each.software,
      [each.current && "current", each.pinned && "pinned"].filter(Boolean).join(", "),
    ]);
    print(
      textTable([
        "version",
        "built",
        `${siteName(latticeOf(store.model(ref)))}s`,
        "method",
        "software",
        "",
      ], rows),
    );
  });
}
