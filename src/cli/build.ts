import type { Command } from "commander";
import { latticeOf, siteName } from "../query/lattice.ts";
import { buildModel } from "../workflows/build/build.ts";
import { buildFlags, caveatOption } from "./shell/build-flags.ts";
import { withExistingStore } from "./shell/data-directory.ts";
import { addFlags } from "./shell/flags.ts";
import { withProgress } from "./shell/progress.ts";
import { note, print, printJson } from "./shell/terminal.ts";

export function addBuildCommand(program: Command): void {
  const command = program.command("build").description(
    "Builds a new version. The model remembers its settings.",
  );
  const readFlags = addFlags(command, buildFlags);
  command.addOption(caveatOption());
  command.option("--full", "Compute every node afresh, reusing nothing of the current version.");
  command.argument("<model>", "The model's id.").action(async (id: string, { full }: { full?: boolean }) => {
    const { method, step, pick, unconverged, ...flags } = readFlags();
    const { caveat: caveats } = command.opts<{ caveat?: string[] }>();
    const settings = { method, step, pick, unconverged };
    const [built, site] = await withExistingStore(flags, async (store) => {
      const built = await withProgress((onProgress) =>
        buildModel(store, id, { settings, caveats, full, onProgress })
      );
      return [built, siteName(latticeOf(store.model(id)))] as const;
    });
    for (const warning of built.warnings) note(`warning: ${warning}`);
    if (flags.json) printJson(built);
    else print(`Built ${built.model}@${built.version} from ${built.stationCount} ${site}s.`);
  });
}
