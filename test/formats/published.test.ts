import { expect } from "vitest";
import { readPaths } from "../../src/formats/models/read.ts";
import { DATA, testWith } from "../needs.ts";
import { drawMoments } from "./draw-moments.ts";
import { HERE, plain, refusal } from "./read-text.ts";

// Counts and values are those in each data set's own description, or in its first rows.
const test = testWith("data");
const read = (path, options) => readPaths([`${DATA}/models/${path}`], options);

test("Feng and Ritzwoller's Alaska archive reads with no options", async () => {
  const { stations, units } = await read("alaska-feng-ritzwoller-2019/Vsv_mod.tar.gz");
  expect([stations.length, units]).toEqual([1056, { vs: "km/s" }]);
  expect(stations.every(({ profiles: { vs } }) => vs.sd.length === 2001 && vs.depth.at(-1) === 200)).toBe(
    true,
  );
  expect(stations.filter(({ profiles }) => profiles.vs.mean[0] === 0)).toHaveLength(49);
  const { depth, mean, sd } = plain(
    stations.find(({ lon, lat }) => lon === -170 && lat === 57.5).profiles.vs,
  );
  expect([depth[2], mean[2], sd[2]]).toEqual([0.2, 1.29077, 0.66411]);
});

test("Chai's layers read as they are", async () => {
  const { stations, units } = await read("wus-camh-2015/wus_camh_2015_layers.csv.gz");
  expect([stations.length, units]).toEqual([900, { vs: "km/s", vp: "km/s", density: "g/cm3" }]);
  expect(stations.filter(({ profiles }) => profiles.vs.mean.includes(0))).toHaveLength(153);
  const { lon, lat, profiles: { vs } } = plain(stations[0]);
  expect([lon, lat, vs.depth.length]).toEqual([-126.5, 54.5, 2 * 65]);
  expect([vs.depth.slice(0, 3), vs.mean.slice(0, 3)]).toEqual([[0, 1.9997, 1.9997], [
    1.9513,
    1.9513,
    3.4429,
  ]]);
});

test("a thinned BayHunter chain keeps the weighted moments of the whole", async () => {
  const { stations: [station] } = await read("bayhunter-tutorial/data/c000_p2models.npy", HERE);
  expect(station.profiles.vs.offsets.length).toBeLessThanOrEqual(2001);
  for (
    const [depth, mean, sd] of [[2, 2.69, 0.0079], [15, 3.6091, 0.0091], [32, 3.815, 0.0099], [
      50,
      4.4095,
      0.0077,
    ]]
  ) {
    expect(drawMoments(station, depth)).toEqual({ mean: expect.closeTo(mean, 3), sd: expect.closeTo(sd, 3) });
  }
});

test("the BayHunter tutorial's five chains recover its true model", async () => {
  const { stations: [station] } = await read("bayhunter-tutorial", HERE);
  for (const [depth, vs] of [[2, 2.7], [15, 3.6], [32, 3.8], [50, 4.4]]) {
    expect(drawMoments(station, depth).mean).toBeCloseTo(vs, 1);
  }
});

test("Shen's accepted models are 389 draws of one station", async () => {
  const { stations } = await read("shen-mcmc-q22a/accepted_models.tar.gz", HERE);
  const { vs, vp, density } = stations[0].profiles;
  expect([stations.length, vs.offsets.length, vs.depth.length]).toEqual([1, 390, 389 * 184]);
  expect([vs, vp, density].map(({ value }) => value[0])).toEqual(
    [1.23004, 2.46008, 1.42687].map(Math.fround),
  );
});

test("the EARS survey is a model of surfaces", async () => {
  const { stations } = await read("moho-ears/ears_sta_summary.csv");
  expect(stations).toHaveLength(7491);
  expect(stations[0]).toMatchObject({
    id: "II.SUR",
    elevationM: 1770,
    surfaces: { moho: { mean: 44, sd: 5.9 }, vpvs: { mean: 1.8, sd: 0.14 } },
  });
});

test("TauP's reference models read as one profile", async () => {
  for (
    const [name, rows, vs] of [["prem.nd", 88, 3.2], ["ak135.tvel", 136, 3.46], [
      "ak135f_no_mud.nd",
      136,
      3.46,
    ]]
  ) {
    const { mean } = plain((await read(`reference-1d/${name}`, HERE)).stations[0].profiles.vs);
    expect([mean.length, mean[0]]).toEqual([rows, vs]);
  }
});

test("files that are not station posteriors are refused by name", async () => {
  const causes = {
    "crust1": /CRUST1.0/,
    "emc-files/TX2000_dvs.nc": /netCDF/,
    "emc-files/PNW10-S_CVM.r0.1.nc": /netCDF-4/,
    "emc-files/Crustal_Thickness_Error.csv": /GeoCSV/,
    "emc-files/Cascadia-ANT+RF-Delph2018.r0.1.csv.gz": /GeoCSV/,
    "usarray-stations/only_soh.xml": /StationXML/,
    "usarray-stations/TA_station_locations.txt": /FDSN station list/,
    "usarray-stations/channel_level_fdsn.txt": /FDSN station list/,
    "us-physiographic-provinces": /shapefile/,
    "shen-mcmc-q22a/Q22A.com.txt": /no header/,
    "shen-mcmc-q22a/MC.p1.out.gz": /no header/,
    "alaska-feng-ritzwoller-2019/gamma_mod.tar.gz": /no depth/,
  };
  for (const [path, cause] of Object.entries(causes)) {
    expect((await refusal(read(path, HERE))).reason, path).toMatch(cause);
  }
});
