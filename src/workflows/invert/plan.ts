/** A run file as one problem for each station. */
import { dirname, resolve } from "node:path";
import { InputError, NotFoundError } from "../../errors.ts";
import type { Outline } from "../../formats/places/outline.ts";
import { readSites } from "../../formats/places/sites.ts";
import { readText } from "../../formats/table/read-text.ts";
import {
  readRunFile,
  type RunFile,
  type Source,
  startsFromWaveforms,
} from "../../formats/observations/run-file.ts";
import { wrapLongitude } from "../../geo/bounds.ts";
import type { ArrayProblem } from "../../inversion/lateral/cells.ts";
import type { StationProblem } from "../../inversion/problem.ts";
import { checkOptions } from "../../inversion/samplers.ts";
import { gridNodes, type Site } from "../../observations/nodes.ts";
import type { StationData } from "../../observations/station-data.ts";
import type { Store } from "../../store/store.ts";
import { checkCaveats } from "../build/caveats.ts";
import { planArray } from "./lateral.ts";
import { commonPrior, localPrior } from "./priors.ts";
import { joinData, openSource, type SiteData, type SiteReader } from "./sources.ts";
import type { ModelLabels } from "./invert-kind.ts";

type Table = Record<string, unknown>;

/** Steps in degrees. An outline cuts corners, so a station on the shore may be just outside it. */
const SHORE = [[0, 0], [0.04, 0], [-0.04, 0], [0, 0.04], [0, -0.04]] as const;

/** What the command line sets in place of the run file's own. */
export interface Overrides {
  seed?: number;
  prior?: Table;
  sampler?: Table;
}

export interface RunPlan {
  labels: ModelLabels;
  problems: StationProblem[];
  /** Set if they are to be inverted together. */
  array?: ArrayProblem;
  /** Stations whose data or prior could not be had. */
  failed: { id: string; error: string }[];
  warnings: string[];
}

/** Refuses a bad `[prior]` or `[sampler]`, before any work is done. */
export function optionsOf(
  run: RunFile,
  file: string,
  overrides: Overrides,
): { prior: Table; sampler: Table } {
  const [prior, sampler] = [{ ...run.prior, ...overrides.prior }, { ...run.sampler, ...overrides.sampler }];
  if (run.gravity && sampler.kind !== "lateral") {
    throw new InputError('gravity needs [sampler] kind = "lateral"', { file });
  }
  const common = commonPrior(prior, file);
  try {
    checkOptions({ prior: common, sampler });
  } catch (error) {
    throw error instanceof InputError ? new InputError(error.reason, { file }) : error;
  }
  return { prior, sampler };
}

/** A run that starts from waveforms is given as `measured`, once its stages have made its stations and data. */
export async function planRun(
  file: string,
  store: Store | undefined,
  overrides: Overrides = {},
  measured?: RunFile,
): Promise<RunPlan> {
  const run = measured ?? readRunFile(await readText(file), file);
  if (!measured && startsFromWaveforms(run)) {
    throw new InputError('it starts from waveforms, so run it with "lithoscope invert"', { file });
  }
  const { title, credit } = run, caveats = run.caveats && checkCaveats(run.caveats);
  const [folder, warnings] = [dirname(file), [] as string[]];
  const { prior, sampler } = optionsOf(run, file, overrides);
  const priorAt = localPrior(prior, file, store);
  const sites = await sitesOf(run, file);
  const sources: OpenSource[] = [];
  for (const source of run.data) {
    sources.push({
      read: await openSource(source, { folder, store, warnings }),
      required: source.table.required,
      lacking: [],
    });
  }

  const isSynthetic = (source: Source): boolean =>
    source.form === "model" && store!.model(source.table.model).manifest.synthetic;
  const synthetic = run.data.some(isSynthetic) || run.synthetic;
  const plan: RunPlan = { labels: { title, credit, caveats, synthetic }, problems: [], failed: [], warnings };
  let uncovered = 0;
  for (const { prior: own, ...site } of sites) {
    try {
      const data = await dataAt(site, sources);
      const options = {
        prior: (own ? localPrior({ ...prior, ...own }, file, store) : priorAt)(site),
        sampler,
      };
      checkOptions(options);
      plan.problems.push({ ...site, data, seed: overrides.seed ?? run.seed, options });
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      if (run.grid && error instanceof NotFoundError) uncovered++;
      else plan.failed.push({ id: site.id, error: error.message });
    }
  }
  if (plan.problems.length === 0) {
    const [first] = plan.failed;
    throw new InputError(
      first ? `no station can be inverted. ${first.id}: ${first.error}` : "no node has data",
      { file },
    );
  }
  if (uncovered > 0) {
    warnings.push(`${uncovered} nodes have no data, or lack some that is required, and are left out.`);
  }
  sources.forEach(({ lacking }, i) => {
    if (lacking.length > 0) {
      const place = run.gravity && run.gravity.index <= i ? i + 2 : i + 1;
      warnings.push(`${lacking.length} stations go without data[${place}], such as ${lacking[0]}.`);
    }
  });
  if (sampler.kind === "lateral") plan.array = await planArray(plan.problems, run, file, warnings);
  return { ...plan, warnings: [...new Set(warnings)] };
}

interface OpenSource {
  read: SiteReader;
  required: boolean;
  /** The stations that are inverted without it, each with the reason. */
  lacking: string[];
}

async function dataAt(site: Site, sources: OpenSource[]): Promise<StationData> {
  const parts: SiteData[] = [];
  const gaps = new Map<OpenSource, NotFoundError>();
  for (const source of sources) {
    try {
      parts.push(await source.read(site));
    } catch (error) {
      if (!(error instanceof NotFoundError) || source.required) throw error;
      gaps.set(source, error);
    }
  }
  if (parts.length === 0) throw [...gaps.values()][0];
  for (const [{ lacking }, { message }] of gaps) lacking.push(`${site.id} (${message})`);
  return joinData(parts);
}

type RunSite = Site & { prior?: Table };

async function sitesOf({ stations, clip, grid }: RunFile, file: string): Promise<RunSite[]> {
  if (stations) {
    const listed = await listedSites(stations, file);
    if (clip === undefined) return listed;
    const { holds } = await openOutline(clip, file);
    const inside = listed.filter(({ lon, lat }) =>
      SHORE.some(([east, north]) => holds({ lon: lon + east, lat: lat + north }))
    );
    if (inside.length === 0) throw new InputError(`no station is inside ${clip}`, { file });
    return inside;
  }
  const { bounds, spacing_km } = grid!;
  if (grid!.clip === "data") return gridNodes(bounds!, spacing_km);
  const outline = await openOutline(grid!.clip, file);
  const nodes = gridNodes(bounds ?? outline.bounds, spacing_km).filter(outline.holds);
  if (nodes.length === 0) throw new InputError(`no node of the grid is inside ${grid!.clip}`, { file });
  return nodes;
}

async function listedSites(stations: NonNullable<RunFile["stations"]>, file: string): Promise<RunSite[]> {
  if (typeof stations === "string") {
    const path = resolve(dirname(file), stations);
    return await readSites(await readText(path), path);
  }
  const twice = [...Map.groupBy(stations, ({ id }) => id)].find(([, same]) => same.length > 1);
  if (twice) throw new InputError(`station ${twice[0]} is given twice`, { file });
  return stations.map(({ elevation, lon, ...station }) => ({
    ...station,
    lon: wrapLongitude(lon),
    ...elevation !== undefined && { elevationM: elevation },
  }));
}

async function openOutline(clip: string, file: string): Promise<Outline> {
  const { contiguousUs, readOutline } = await import("../../formats/places/outline.ts");
  if (clip === "contiguous-us") return await contiguousUs();
  const path = resolve(dirname(file), clip);
  return readOutline(await readText(path), path);
}
