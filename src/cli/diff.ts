import type { Command } from "commander";
import { listNames } from "../errors.ts";
import { latticeOf, siteName } from "../query/lattice.ts";
import type { Change, VersionDiff } from "../query/history-answers.ts";
import { diffVersions } from "../query/version-diff.ts";
import { findVersion, previousVersion } from "../store/find-version.ts";
import { addStoreAction } from "./shell/actions.ts";
import { MODEL_ARGUMENT } from "./shell/data-directory.ts";
import { note, print, printJson } from "./shell/terminal.ts";
import { decimals, textTable } from "./shell/text-table.ts";

export function addDiffCommand(program: Command): void {
  const command = program.command("diff").description("Says what changed between two versions.")
    .argument(...MODEL_ARGUMENT)
    .argument("[from]", "A version. Default: the one before <to>.")
    .argument("[to]", "A version. Default: the one that <model> names.");
  addStoreAction(command, {}, async (store, flags, ref: string, first?: string, second?: string) => {
    const named = store.model(ref);
    const other = (version: string): typeof named => findVersion(store, named.id, version);
    // `diff id@1 id@2` reads from left to right.
    if (ref.includes("@") && first && !second) [first, second] = [named.version, first];
    const to = second === undefined ? named : other(second);
    const diff = await diffVersions(first === undefined ? previousVersion(store, to) : other(first), to);
    for (const warning of diff.warnings) note(`warning: ${warning}`);
    if (flags.json) printJson(diff);
    else print(describe(diff, siteName(latticeOf(named), "Station")));
  });
}

function describe(diff: VersionDiff, site: string): string {
  const { added, removed, changed } = diff.stations;
  const lists = {
    [`${site}s added`]: added,
    [`${site}s removed`]: removed,
    [`${site}s changed`]: changed,
    "Variables added": diff.variablesAdded,
    "Variables removed": diff.variablesRemoved,
  };
  const cells = ({ changed, rms, largest }: Change): (string | number | null)[] => [
    changed,
    decimals(rms),
    decimals(largest?.change ?? null),
    largest?.lon ?? null,
    largest?.lat ?? null,
    largest?.depth ?? null,
  ];
  const rows = Object.entries(diff.variables).flatMap(([name, each]) => [
    [name, each.unit, ...cells(each), each.gained, each.lost],
    [`${name} sd`, each.unit, ...cells(each.sd), null, null],
  ]);
  return [
    `${diff.model}, from ${diff.from} to ${diff.to}`,
    ...Object.entries(lists).filter(([, names]) => names.length > 0)
      .map(([title, names]) => `${title}: ${listNames(names, 20)}`),
    ...Object.entries(diff.settings).map(([name, { from, to }]) =>
      `${name}: ${from ?? "none"} -> ${to ?? "none"}`
    ),
    "",
    textTable([
      "variable",
      "unit",
      "changed",
      "their RMS",
      "largest",
      "lon",
      "lat",
      "depth",
      "gained",
      "lost",
    ], rows),
  ].join("\n");
}
