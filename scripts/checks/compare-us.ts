/**
 * Sets the model `us` beside Chai's model and the EARS Moho, neither of which went into it.
 * Usage: compare-us.ts <data directory with `us`> <folder of published models>
 */
import { join } from "node:path";
import { deviation, mean, median } from "d3-array";
import { textTable } from "../../src/cli/shell/text-table.ts";
import { readPaths } from "../../src/formats/models/read.ts";
import { profileMeans } from "../../src/posterior/profile-column.ts";
import { givenSurface, meanOf } from "../../src/posterior/quantity.ts";
import { queryPoint } from "../../src/query/point.ts";
import { Store } from "../../src/store/store.ts";

const store = Store.open(Deno.args[0]!);
const us = store.model("us");

interface Pair {
  ours: number;
  theirs: number;
  isInside: boolean;
}

function pair(place: { lon: number; lat: number }, query: object, theirs: number): Pair[] {
  const { mean, lower, upper } = queryPoint(us, { lon: place.lon, lat: place.lat, ...query });
  return mean === null || Number.isNaN(theirs)
    ? []
    : [{ ours: mean, theirs, isInside: lower! <= theirs && theirs <= upper! }];
}

function row(name: string, pairs: Pair[]): (string | number)[] {
  const differences = pairs.map(({ ours, theirs }) => ours - theirs);
  const [a, b] = [pairs.map(({ ours }) => ours), pairs.map(({ theirs }) => theirs)];
  const [meanA, meanB] = [mean(a)!, mean(b)!];
  const covariance = mean(a, (value, i) => (value - meanA) * (b[i]! - meanB))! * a.length / (a.length - 1);
  const figures = [
    mean(differences)!,
    Math.sqrt(mean(differences, (d) => d * d)!),
    median(differences, Math.abs)!,
  ];
  const inside = `${Math.round(100 * mean(pairs, ({ isInside }) => Number(isInside))!)}%`;
  return [
    name,
    pairs.length,
    ...figures.map((value) => value.toPrecision(2)),
    (covariance / deviation(a)! / deviation(b)!).toFixed(2),
    inside,
  ];
}

const chai = (await readPaths([join(Deno.args[1]!, "wus-camh-2015")])).stations
  .filter(({ profiles: { vs } }) => profileMeans(vs!, undefined, [0])[0]! > 0);
const ears = (await readPaths([join(Deno.args[1]!, "moho-ears")])).stations;
const mohos = (stations: typeof ears): Pair[] =>
  stations.flatMap((station) => pair(station, { variable: "moho" }, meanOf(givenSurface("moho")(station))));
console.log(textTable(["us minus", "places", "mean", "RMS", "median size", "correlation", "in our 90%"], [
  ...[10, 20, 60, 90, 120].map((depth) =>
    row(
      `Chai, Vs at ${depth} km`,
      chai.flatMap((cell) => pair(cell, { depth }, profileMeans(cell.profiles.vs!, undefined, [depth])[0]!)),
    )
  ),
  row("EARS Moho", mohos(ears)),
  row("EARS Moho, Transportable Array", mohos(ears.filter(({ id }) => id.startsWith("TA.")))),
]));

const PLACES = {
  "Basin and Range": [-116.5, 39.5],
  "Superior craton": [-93, 47],
  "Gulf Coast": [-92, 30],
  "Williston Basin": [-103, 47.8],
  Ozarks: [-91.5, 37.5],
} as const;
console.log(textTable(
  ["place", "Vs, 60 to 120 km", "Vs, 0 to 3 km", "sediment", "Moho"],
  Object.entries(PLACES).map(([name, [lon, lat]]) => [
    name,
    ...[{ depth: "60:120" }, { depth: "0:3" }, { variable: "sediment" }, { variable: "moho" }].map(
      (query) => {
        const { mean, lower, upper } = queryPoint(us, { lon, lat, ...query });
        return `${mean?.toFixed(2)} (${lower?.toFixed(2)} to ${upper?.toFixed(2)})`;
      },
    ),
  ]),
));
store.close();
