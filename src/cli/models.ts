import type { Command } from "commander";
import { siteName } from "../query/lattice.ts";
import { describeModel } from "../query/model.ts";
import type { Store } from "../store/store.ts";
import { addStoreAction } from "./shell/actions.ts";
import type { GlobalFlags } from "./shell/flags.ts";
import { print, printJson } from "./shell/terminal.ts";
import { textTable } from "./shell/text-table.ts";

export function addModelsCommand(program: Command): void {
  const command = program.command("models")
    .description("Lists the models, or describes one with its versions.")
    .argument("[model]", "id for the current version, or id@version.");
  addStoreAction(
    command,
    {},
    (store, flags, ref: string | undefined) =>
      ref === undefined ? listModels(store, flags) : showModel(store, ref, flags),
  );
}

function listModels(store: Store, { json }: GlobalFlags): void {
  const models = store.modelIds().map((id) => describeModel(store.model(id)));
  if (json) return printJson({ models });
  const rows = models.map((
    model,
  ) => [
    model.id,
    model.version,
    model.onLattice ? `${model.stationCount} nodes` : model.stationCount,
    model.method,
    model.title,
  ]);
  print(
    rows.length > 0 ? textTable(["model", "version", "stations", "method", "title"], rows) : "No models.",
  );
}

function showModel(store: Store, ref: string, { json }: GlobalFlags): void {
  const model = describeModel(store.model(ref));
  const versions = store.versions(model.id);
  if (json) return printJson({ ...model, versions });
  const { id: _id, model: _model, units: _units, axis, caveats, ...rest } = model;
  const facts = { ...rest, ...axis && { axis: `${axis.name} (${axis.unit})` } };
  const factRows = Object.entries(facts).map(([name, fact]) => [name, [fact].flat().join(", ") || null]);
  const versionRows = versions.map(({ version, current, createdAt, stationCount, settings }) => [
    current ? `${version} (current)` : version,
    createdAt,
    stationCount,
    model.method === "grid" ? "grid" : settings.method,
  ]);
  print(textTable(["model", model.id], factRows));
  if (caveats.length > 0) print(`\nCaveats:\n${caveats.map((text) => `- ${text}`).join("\n")}`);
  print(`\n${textTable(["version", "built", `${siteName(model)}s`, "method"], versionRows)}`);
}
