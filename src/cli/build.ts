import type { Command } from "commander";
import { siteName } from "../../tiles/labels.ts";
import { buildModel } from "../jobs/build.ts";
import { latticeOf } from "../query/lattice.ts";
import { buildFlags, caveatOption } from "./build-flags.ts";
import { withStore } from "./data-directory.ts";
import { addFlags } from "./flags.ts";
import { withProgress } from "./progress.ts";
import { note, print, printJson } from "./terminal.ts";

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
    const [built, site] = await withStore(flags, { create: false }, async (store) => {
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
