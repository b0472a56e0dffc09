/**
 * Sets models of the US beside the EARS picks that data/us.toml holds out, and beside published models that went into
 * none of them. A model may be a version, as `us@1`.
 * Usage: compare-us.ts <data directory> <folder of published models> <model>...
 */
import { join } from "node:path";
import { mean, median } from "d3-array";
import { textTable } from "../../src/cli/shell/text-table.ts";
import { readPaths } from "../../src/formats/models/read.ts";
import type { Place } from "../../src/geo/nearest.ts";
import { isHeldOut } from "../../src/workflows/invert/hold-out.ts";
import type { Posterior } from "../../src/posterior/posterior.ts";
import { profileMeans } from "../../src/posterior/profile-column.ts";
import { givenSurface, meanOf } from "../../src/posterior/quantity.ts";
import { Catalogue } from "../../src/query/catalogue.ts";
import type { ModelSource } from "../../src/query/model-source.ts";
import { queryPoint } from "../../src/query/point.ts";
import { Store } from "../../src/store/store.ts";
import { delaysOf, earsPicks, gulfCoast, shenNodes } from "./us-references.ts";

const [directory, published, ...refs] = Deno.args as [string, string, ...string[]];
const store = Store.open(directory), models = refs.map((ref) => store.model(ref));
const isGulf = await gulfCoast(published);
const REGIONS = { all: () => true, Gulf: isGulf, elsewhere: (place: Place) => !isGulf(place) };
const percent = <T>(list: T[], holds: (item: T) => unknown): string =>
  `${(100 * mean(list, (item) => Number(Boolean(holds(item))))!).toFixed(1)}%`;
const show = (head: string[], rows: (string | number | null)[][]): void =>
  console.log(`${textTable(head, rows)}\n`);

show(
  [
    "model",
    "region",
    "stations",
    "converged",
    "misfits under 2",
    "others, unflagged",
    "flagged",
    "pick set aside",
  ],
  models.flatMap((model, m) => {
    const stations = model.stations().map((record) => {
      const { converged, fits = {}, flags = [], hk } = record.load().inversion ?? {};
      const fitted = Object.values(fits).every(({ misfit }) => misfit < 2);
      return { ...record, converged, fitted, flagged: flags.length > 0, hk };
    });
    return Object.entries(stations.length > 0 ? REGIONS : {}).map(([region, holds]) => {
      const some = stations.filter(holds), picked = some.filter(({ hk }) => hk);
      return [
        refs[m]!,
        region,
        some.length,
        percent(some, ({ converged }) => converged),
        percent(some, ({ fitted }) => fitted),
        some.filter(({ fitted, flagged }) => !fitted && !flagged).length,
        percent(some, ({ flagged }) => flagged),
        picked.length > 0 ? percent(picked, ({ hk }) => !hk!.followed) : null,
      ];
    });
  }),
);

interface Residual {
  /** The model's value less the reference's; NaN where either has none. */
  difference: number;
  isInside?: boolean;
}

/** A row for each model, over the places that all of them reach. One that reaches none is left out. */
function compare<P>(name: string, places: P[], residual: (model: ModelSource, place: P) => Residual) {
  const all = models.map((model) => places.map((place) => residual(model, place)));
  const reaching = all.filter((list) => list.some(({ difference }) => Number.isFinite(difference)));
  return all.flatMap((own, m) => {
    if (!reaching.includes(own)) return [];
    const kept = own.filter((_, i) => reaching.every((list) => Number.isFinite(list[i]!.difference)));
    const differences = kept.map(({ difference }) => difference);
    const figures = [
      mean(differences),
      Math.sqrt(mean(differences, (d) => d * d)!),
      median(differences, Math.abs),
    ];
    const inside = kept[0]?.isInside === undefined ? null : percent(kept, ({ isInside }) => isInside);
    return [[name, refs[m]!, kept.length, ...figures.map((value) => value!.toFixed(3)), inside]];
  });
}

/** Depths count from the surface. `vsv` is `vs` in an isotropic model. */
function pointOf(model: ModelSource, { lon, lat }: Place, name: string, depth?: number | string) {
  const variable = name === "vsv" && !new Catalogue(model.manifest).isStored(name) ? "vs" : name;
  const height = model.manifest.depthDatum === "surface"
    ? 0
    : queryPoint(model, { lon, lat, variable: "elevation" }).mean!;
  const answer = queryPoint(model, {
    lon,
    lat,
    variable,
    depth: typeof depth === "number" ? depth - height : depth,
  });
  const [mean, lower, upper] = [answer.mean, answer.lower, answer.upper]
    .map((value) => (value ?? NaN) + (name === "moho" ? height : 0)) as [number, number, number];
  return { mean, lower, upper };
}

/** With no depth, in the Moho. */
function against(name: string, nodes: Posterior[], depth?: number) {
  return compare(`${name}, ${depth ? `Vsv at ${depth} km` : "Moho"}`, nodes, (model, node) => {
    const theirs = depth
      ? profileMeans(node.profiles.vs!, undefined, [depth])[0]!
      : meanOf(givenSurface("moho")(node));
    const { mean, lower, upper } = pointOf(model, node, depth ? "vsv" : "moho", depth);
    return {
      difference: mean - theirs,
      isInside: Number.isNaN(lower) ? undefined : lower <= theirs && theirs <= upper,
    };
  });
}

const read = async (name: string): Promise<Posterior[]> =>
  (await readPaths([join(published, name)])).stations;
const picks = (await earsPicks(published)).filter(({ id }) => isHeldOut(id, 10));
const shen = await shenNodes(published);
const chai = (await read("wus-camh-2015")).filter(({ profiles }) =>
  profileMeans(profiles.vs!, undefined, [0])[0]! > 0
);
// The picks that `us` did not use: those that it held out, and those of other networks.
const ears = (await read("moho-ears")).filter(({ id }) => !id.startsWith("TA.") || isHeldOut(id, 10));
show(["reference", "model", "places", "mean", "RMS", "median size", "in its 90%"], [
  ...["Ps", "PpPs"].flatMap((phase, i) =>
    compare(`held-out ${phase}, s`, picks, (model, pick) => ({
      difference: delaysOf(model, pick, pick.rayParameter)[i]! - pick.value[i]!,
    }))
  ),
  ...[undefined, 20, 90].flatMap((depth) => against("Shen", shen, depth)),
  ...[10, 20, 60, 90, 120].flatMap((depth) => against("Chai", chai, depth)),
  ...against("unused EARS, Gulf", ears.filter(REGIONS.Gulf)),
  ...against("unused EARS, elsewhere", ears.filter(REGIONS.elsewhere)),
]);

const PLACES = {
  "Basin and Range": { lon: -116.5, lat: 39.5 },
  "Superior craton": { lon: -93, lat: 47 },
  "Gulf Coast": { lon: -92, lat: 30 },
  "Williston Basin": { lon: -103, lat: 47.8 },
  Ozarks: { lon: -91.5, lat: 37.5 },
};
const COLUMNS = [["vsv", "60:120"], ["vsv", "moho+4"], ["vsv", "0:3"], ["sediment"], ["moho"]] as const;
show(
  ["place", "model", ...COLUMNS.map((column) => column.join(" "))],
  Object.entries(PLACES).flatMap(([name, place]) =>
    models.map((model, m) => [
      name,
      refs[m]!,
      ...COLUMNS.map(([variable, depth]) => {
        const { mean, lower, upper } = pointOf(model, place, variable, depth);
        return mean.toFixed(2) + (Number.isNaN(lower) ? "" : ` (${lower.toFixed(2)} to ${upper.toFixed(2)})`);
      }),
    ])
  ),
);
store.close();
