import { csvParse } from "d3-dsv";
import { expect, test } from "vitest";
import { pointCsv, pointsCsv, profileCsv, transectCsv } from "../../src/formats/export/csv-answers.ts";
import { around, HEADER, profile, surface, transect } from "../figures/sample-answers.ts";

const parse = (csv) => [...csvParse(csv)];
const point = { ...HEADER, lon: -110.5, lat: 40, depth: 30, ...around(3.5, 0.25), nearestStationKm: 12 };

test("a point is one row that names its source", () => {
  expect(pointCsv(point)).toBe(
    "lon,lat,depth,mean,sd,median,lower,upper,nearest_station_km," +
      "variable,unit,level,uncertainty,model,version,depth_datum,synthetic,picked,minus\n" +
      "-110.5,40,30,3.5,0.125,3.5,3.25,3.75,12,vs,km/s,0.9,posterior+interpolation,basin,v7,surface,false,,\n",
  );
});

test("a batch keeps its order, and no data is an empty cell", () => {
  const batch = { lon: [2, 1], lat: [4, 3], depth: ["moho-4", -1], nearestStationKm: [5, null] };
  expect(parse(pointsCsv({ ...HEADER, ...batch, ...around([3.5, null], 0.25) }))).toMatchObject([
    { lon: "2", depth: "moho-4", lower: "3.25" },
    { lon: "1", depth: "-1", mean: "", lower: "", nearest_station_km: "" },
  ]);
});

test("a profile's surfaces follow it, each with its own unit and rule", () => {
  const surfaces = { moho: surface(40, 3, { picked: "At 4.2, or deeper" }) };
  expect(parse(profileCsv(profile({ depth: [0, 50], surfaces })))).toMatchObject([
    { variable: "vs", depth: "0", mean: "3.5", unit: "km/s", picked: "" },
    { variable: "vs", depth: "50", mean: "4.5" },
    { variable: "moho", depth: "", lower: "37", unit: "km", picked: "At 4.2, or deeper" },
  ]);
});

test("a transect has a row for each sample and depth, then its surfaces", () => {
  const rows = parse(transectCsv(transect({ distance: [0, 90], depth: [1, 2], vs: (x, z) => x + z })));
  expect(rows.map(({ variable, distance, depth, mean }) => [variable, distance, depth, mean].join())).toEqual(
    ["vs,0,1,1", "vs,0,2,2", "vs,90,1,91", "vs,90,2,92", "moho,0,,30", "moho,90,,32"],
  );
});

test.each(["=1+1", "+1+1", "-1+1", "@SUM(A1)", " =1", "\t=1", '=A1,"x"\n'])(
  "%j stays text in a spreadsheet",
  (unit) => {
    expect(parse(pointCsv({ ...point, unit }))[0].unit).toBe(`'${unit}`);
  },
);
