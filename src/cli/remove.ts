import type { Command } from "commander";
import { InputError } from "../errors.ts";
import { buildModel } from "../workflows/build/build.ts";
import { removeModel, removeStations } from "../workflows/history/remove.ts";
import type { Store } from "../store/store.ts";
import { withExistingStore } from "./shell/data-directory.ts";
import type { GlobalFlags } from "./shell/flags.ts";
import { withProgress } from "./shell/progress.ts";
import { note, print, printJson } from "./shell/terminal.ts";

interface RemoveFlags extends GlobalFlags {
  station?: string[];
  build: boolean;
  yes?: boolean;
}

export function addRemoveCommand(program: Command): void {
  const command = program.command("remove")
    .description("Removes stations and builds, or removes a whole model.")
    .argument("<model>", "The model's id.")
    .option("--station <id...>", "The stations to remove. Earlier versions keep them.")
    .option("--no-build", "Do not build after removing stations.")
    .option("--yes", "Remove the whole model, with all its versions.");
  command.action((id: string) => {
    const flags = command.optsWithGlobals<RemoveFlags>();
    if (id.includes("@")) {
      throw new InputError('name the model without @. "lithoscope prune" removes versions');
    }
    return withExistingStore(flags, (store) => (flags.station ? stations : model)(store, id, flags));
  });
}

async function stations(store: Store, id: string, { station, build, json }: RemoveFlags): Promise<void> {
  const result = removeStations(store, id, station!, { build });
  if (!json) {
    print(`Removed ${result.removed.join(", ")} from ${result.model}, leaving ${result.stationCount}.`);
  }
  const built = build
    ? await withProgress((onProgress) => buildModel(store, id, { onlyIfChanged: true, onProgress }))
    : undefined;
  for (const warning of built?.warnings ?? []) note(`warning: ${warning}`);
  if (json) printJson({ ...result, version: built?.version ?? null });
  else if (built) print(`Built ${built.model}@${built.version}.`);
}

async function model(store: Store, ref: string, { yes, json }: RemoveFlags): Promise<void> {
  const { id } = store.models.get(ref);
  if (!yes) {
    const versions = store.versions(id);
    throw new InputError(
      `this would delete ${id} for good (stations: ${
        store.models.stationCount(id)
      }, versions: ${versions.length}, ` +
        `pinned: ${
          versions.filter(({ pinned }) => pinned).length
        }). Add --yes, or name stations with --station`,
    );
  }
  const result = await removeModel(store, id);
  if (json) printJson(result);
  else print(`Removed ${id} and all its versions.`);
}
