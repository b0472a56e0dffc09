/** What a model of the US is compared with, from a folder of published models. */
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { gunzipSync } from "node:zlib";
import { STACK_FIELDS } from "../../src/analysis/predict-maps.ts";
import { groupByRegion } from "../../src/analysis/regions.ts";
import { NotFoundError } from "../../src/errors.ts";
import { profileLayers } from "../../src/formats/export/profile-layers.ts";
import { readBytes } from "../../src/formats/models/read.ts";
import { readHkTable } from "../../src/formats/observations/hk-table.ts";
import { readRegions } from "../../src/formats/places/regions-file.ts";
import { readSites } from "../../src/formats/places/sites.ts";
import type { Place } from "../../src/geo/nearest.ts";
import { delaysPerKm } from "../../src/observations/hk-pick.ts";
import type { Site } from "../../src/observations/nodes.ts";
import type { ConversionTimes } from "../../src/observations/station-data.ts";
import type { Posterior } from "../../src/posterior/posterior.ts";
import type { ModelSource } from "../../src/query/model-source.ts";
import { queryPoint } from "../../src/query/point.ts";
import { readRules } from "../../src/workflows/assess/scaling.ts";
import { Stacks } from "../../src/workflows/assess/stacks.ts";

const GULF = /^(west gulf coastal|mississippi alluvial|east gulf coastal) plain$/i;
const rules = await readRules("invert");

export async function gulfCoast(published: string): Promise<(place: Place) => boolean> {
  const sections = await readRegions(join(published, "us-physiographic-provinces/physio.shp"), "section");
  const gulf = sections.filter(({ name }) => GULF.test(name));
  return ({ lon, lat }) =>
    groupByRegion(gulf, { lon: Float64Array.of(lon), lat: Float64Array.of(lat) })
      .some(({ members }) => members.length > 0);
}

/** At the Transportable Array's stations, as a run file reads them. */
export async function earsPicks(published: string): Promise<(Site & ConversionTimes)[]> {
  const [list, table] = ["usarray-stations/TA_station_locations.txt", "moho-ears/ears_sta_summary.csv"]
    .map((name) => join(published, name)) as [string, string];
  const timesAt = readHkTable(readFileSync(table, "utf8"), table, {}, []);
  return (await readSites(readFileSync(list, "utf8"), list)).flatMap((site) => {
    try {
      return [{ ...site, ...timesAt(site) }];
    } catch (error) {
      if (error instanceof NotFoundError) return [];
      throw error;
    }
  });
}

/** Of Ps and PpPs, through the mean profile down to the mean Moho. Where a model has no Vp, it takes `invert`'s. */
export function delaysOf(model: ModelSource, { lon, lat }: Place, rayParameter: number): [number, number] {
  const stack = new Stacks(model, { kind: "rayleigh-phase", rules }).at({ lon, lat });
  if (!stack) return [NaN, NaN];
  const { topKm } = profileLayers(model, { lon, lat });
  let [ps, ppps, left] = [0, 0, queryPoint(model, { lon, lat, variable: "moho" }).mean! - topKm];
  for (let at = 0; left > 0 && at < stack.length; at += STACK_FIELDS.length) {
    const [thickness, vp, vs] = stack.subarray(at) as unknown as [number, number, number];
    if (vs === 0) continue;
    const perKm = delaysPerKm(vp, vp / vs, rayParameter), km = Math.min(thickness, left);
    [ps, ppps, left] = [ps + km * perKm[0], ppps + km * perKm[1], left - km];
  }
  return [ps, ppps];
}

/** Shen, Ritzwoller and Schulte-Pelkum (2013), with Vsv and the Moho. */
export async function shenNodes(published: string): Promise<Posterior[]> {
  const folder = join(published, "wus-shen-2013");
  const rows = (text: string): string[] => text.trim().split("\n").slice(1);
  const mohos = new Map(
    rows(readFileSync(join(folder, "moho.txt"), "utf8")).map((row) => row.split(" "))
      .map(([lon, lat, km]) => [`${lon} ${lat}`, km]),
  );
  const lines = rows(gunzipSync(readFileSync(join(folder, "profiles.txt.gz"))).toString())
    .map((row) => `${row} ${mohos.get(row.split(" ", 2).join(" "))}\n`);
  const table = new TextEncoder().encode(`lon lat depth vs vs_sd moho\n${lines.join("")}`);
  return (await readBytes(table, "shen.txt")).stations;
}
