import { z } from "@hono/zod-openapi";
import type { Command } from "commander";
import { integer, number, text } from "../../routes/plain-parameters.ts";
import { InputError } from "../errors.ts";
import type { ReadOptions } from "../formats/models/read-options.ts";
import { isLattice, siteName } from "../query/lattice.ts";
import { importGrid } from "../workflows/import/grid.ts";
import { importStations } from "../workflows/import/stations.ts";
import type { StationSet } from "../posterior/posterior.ts";
import type { GridModel } from "../volume/grid-model.ts";
import { buildFlags, caveatOption } from "./shell/build-flags.ts";
import { withStore } from "./shell/data-directory.ts";
import { withDownloads } from "./shell/downloads.ts";
import { addFlags, type Flags } from "./shell/flags.ts";
import { type Report, withProgress } from "./shell/progress.ts";
import { note, print, printJson } from "./shell/terminal.ts";

const FLAGS = {
  station: text("Names the one station of a source that does not name it.").optional(),
  lon: number("lon", "With --lat, places a source that has no position.").optional(),
  lat: number("lat", "Degrees north.").optional(),
  elevation: number("elevation", "That station's elevation, in metres.").optional(),
  "max-depth": number("max-depth", "The base of the last layer in km, for sources that give layers.")
    .optional(),
  variable: text("Names a value column that has no name of its own.").optional(),
  variables: text("The variables of a grid to import, as a comma list. Default: all.").optional(),
  slices: z.enum(["km", "m", "s"])
    .describe("Each file is a map at the depth, or period, that its name gives in this unit.").optional(),
  stations: text("FDSN station text or StationXML, a file or URL, that places results by their names.")
    .optional(),
  "max-bytes": integer("max-bytes", "The most bytes to read, after decompression.").optional(),
  title: text("The model's title.").optional(),
  credit: text("Whom to credit, such as a citation.").optional(),
  "depth-datum": z.enum(["surface", "sea-level"]).describe("What the source counts depth from.").optional(),
  ...buildFlags,
};

interface Switches {
  build: boolean;
  grid?: boolean;
  columns?: string[];
}

export function addImportCommand(program: Command): void {
  const command = program.command("import")
    .description(
      "Adds or replaces stations, all or none, or a whole grid, then builds. The format is detected.",
    )
    .argument("<model>", "The model's id. A new one is created.")
    .argument("<source...>", "Files, folders, archives or URLs.")
    .option("--no-build", "Store the stations without building a version.")
    .option("--grid", "Serve a table whose positions fill a lattice on those nodes, as a grid.")
    .option(
      "--columns <name=column,...>",
      "What columns or a grid's variables hold, where detection cannot tell: a heading, a number from 1, or a unit, " +
        "as in depth=1,vs=2,ignore=3,4 or depth=m,vs=m/s.",
      (value: string, earlier: string[] = []) => [...earlier, value],
    );
  const readFlags = addFlags(command, FLAGS);
  command.addOption(caveatOption());
  command.action(
    async (id: string, sources: string[], { build, columns, grid: asGrid }: Switches) => {
      const flags = readFlags();
      const { title, credit, "depth-datum": depthDatum, method, step, pick, unconverged } = flags;
      const { isGrid } = await import("../formats/models/read.ts");
      let grid: GridModel | undefined, early: string | undefined, site = "station";
      const imported = await withProgress(async (onProgress) => {
        // Read first, so that a refused file does not leave an empty data directory behind.
        const source = await readSources(sources, flags, {
          columns: columns && parseColumns(columns),
          grid: asGrid,
        }, onProgress);
        const options = {
          build,
          title,
          credit,
          caveats: command.opts<{ caveat?: string[] }>().caveat,
          depthDatum,
          settings: { method, step, pick, unconverged },
          onProgress,
        };
        if (isGrid(source)) grid = source;
        // The build that this hint would spare can take long, or fail.
        else if (source.warnings[0]?.endsWith("--grid.")) note(`warning: ${early = source.warnings[0]}`);
        return withStore(flags, { create: true }, async (store) => {
          if (isGrid(source)) return importGrid(store, id, source, options);
          const result = await importStations(store, id, source, options);
          site = siteName({ onLattice: isLattice(build ? store.model(id).stations() : source.stations) });
          return result;
        });
      });
      const { model, added, replaced, stationCount, version, warnings } = imported;
      for (const warning of warnings) if (warning !== early) note(`warning: ${warning}`);
      if (flags.json) return printJson(imported);
      print(
        grid
          ? `${model}: a grid of ${grid.columns} by ${grid.rows} nodes, with ${
            Object.keys(grid.variables).join(", ")
          }.`
          : `${model}: ${added} ${site}${
            added === 1 ? "" : "s"
          } added, ${replaced} replaced, ${stationCount} in all.`,
      );
      print(
        version === null ? `Not built yet: run "lithoscope build ${model}".` : `Built ${model}@${version}.`,
      );
    },
  );
}

async function readSources(
  sources: string[],
  flags: Flags<typeof FLAGS>,
  options: ReadOptions,
  report: Report,
): Promise<StationSet | GridModel> {
  const { readSource, readStationLists } = await import("../formats/models/read.ts");
  const { station, lon, lat, elevation, "max-depth": maxDepthKm, variable, "max-bytes": maxBytes } = flags;
  const stations = flags.stations === undefined
    ? undefined
    : await withDownloads([flags.stations], { maxBytes, report }, readStationLists);
  return withDownloads(sources, { maxBytes, report }, (paths) =>
    readSource(paths, {
      station,
      lon,
      lat,
      elevationM: elevation,
      maxDepthKm,
      variable,
      variables: flags.variables?.split(",").map((name) => name.trim()),
      stations,
      depthDatum: flags["depth-datum"],
      slices: flags.slices,
      ...options,
      maxBytes,
      onProgress: (done, total) => report("reading", done, total),
    }));
}

export function parseColumns(lists: string[]): Record<string, string> {
  const columns = new Map<string, string>();
  // A comma starts a new pair only before `name=`, since `ignore` takes a comma list.
  for (const pair of lists.flatMap((list) => list.split(/,(?=[^,=]+=)/))) {
    const [name, column] = /^([^=]+)=(.+)$/.exec(pair)?.slice(1).map((side) => side.trim()) ?? [];
    if (!name || !column) {
      throw new InputError(`--columns takes name=column pairs, not ${JSON.stringify(pair)}`);
    }
    const earlier = columns.get(name);
    if (earlier && name === "ignore") columns.set(name, `${earlier},${column}`);
    else if (earlier && /^\d+$/.test(earlier) && !/^\d+$/.test(column)) {
      // The unit of a column that has been numbered, as in depth=3 and then depth=m.
      columns.delete(name);
      columns.set(`${name} (${column})`, earlier);
    } else columns.set(name, column);
  }
  return Object.fromEntries(columns);
}
