import { Buffer } from "node:buffer";
import { readdirSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { readSacFiles } from "../../../src/formats/waveforms/sac-files.ts";
import { referenceTime } from "../../../src/formats/waveforms/sac-header.ts";
import { folderOf } from "../../formats/folder.ts";
import { records } from "../../formats/waveforms/miniseed-bytes.ts";
import { DATA, testWith } from "../../needs.ts";
import { rf } from "./command.ts";
import { pulse } from "./synthetic.ts";

const ORIGIN = Date.UTC(2020, 0, 1, 23, 50) / 1000;
/** ak135's table, for a source at the surface 60 degrees away. */
const P = ORIGIN + 608.34;
const EVENTS =
  "time,lat,lon,depth,mag\n2020-01-01T23:50:00,0,70,0,6.5\n2020-01-02T23:50:00,0,70,0,6\n2020-01-01T23:51:00,0,15,0,7\n";
const source = (t) => pulse(t, 1, 4) - 0.7 * pulse(t, 1.6, 3) - 0.2 * pulse(t, 4, 5);
/** The event is due east, so the radial points west. */
const along = (azimuth) => (t) =>
  (0.4 * source(t) + 0.15 * source(t - 4)) * Math.cos((azimuth - 270) * Math.PI / 180);
/** The vertical points down, and the second horizontal records acceleration. */
const CHANNELS = [
  { code: "HHZ", dip: 90, azimuth: 0, gain: 1e6, zeros: 1, shape: (t) => -source(t) },
  { code: "HH1", dip: 0, azimuth: 40, gain: 3e6, zeros: 1, shape: along(40) },
  {
    code: "HH2",
    dip: 0,
    azimuth: 130,
    gain: 2e5,
    zeros: 2,
    shape: (t) => (along(130)(t + 1e-4) - along(130)(t - 1e-4)) / 2e-4,
  },
];

function archive(change = (parts) => parts) {
  const parts = CHANNELS.flatMap(({ code, gain, shape }) => {
    const samples = Array.from({ length: 20_000 }, (_, i) => Math.round(500 + gain * shape(i / 100 - 90)));
    return records(`XX.ONE.00.${code}`, P - 90, 100, samples, { power: 12 });
  });
  const poles = CHANNELS.map(({ code, dip, azimuth, gain, zeros }) =>
    `* NETWORK : XX\n* STATION : ONE\n* LOCATION : 00\n* CHANNEL : ${code}\n* LATITUDE : 0\n* LONGITUDE : 10\n` +
    `* DIP (SEED) : ${dip}\n* AZIMUTH : ${azimuth}\nZEROS ${zeros}\nPOLES 0\nCONSTANT ${gain}\n`
  );
  const folder = folderOf({
    "day.mseed": Buffer.concat(change(parts)),
    poles: poles.join(""),
    events: EVENTS,
  });
  const at = (name) => join(folder, name);
  return [at("day.mseed"), "--events", at("events"), "--responses", at("poles"), "--out", at("out")];
}

test("miniSEED from unlike, turned sensors gives back the spikes that made it", async () => {
  const args = archive(), { events, counts } = await rf("deconvolve", ...args);
  expect(events).toMatchObject([{ id: "XX.ONE.00.20200101T235000", backAzimuth: expect.closeTo(90, 6) }]);
  const [{ time, radial, transverse }] = events;
  time.forEach((t, i) =>
    expect(Math.abs(radial[i] - 0.4 * pulse(t) - 0.15 * pulse(t, 4))).toBeLessThan(0.005)
  );
  expect(Math.max(...transverse.map(Math.abs))).toBeLessThan(0.005);
  expect(counts).toMatchObject([{ given: 3, kept: 1 }]);
  expect(counts[0].dropped.map(({ reason }) => reason).sort().join()).toMatch(/30 to 90 degrees.*no records/);
  expect(readdirSync(args.at(-1))).toHaveLength(2);
});

test("an empty result says what is missing", async () => {
  const args = archive();
  await expect(rf("deconvolve", args[0])).rejects.toThrow(/--events/);
  await expect(rf("deconvolve", ...args.slice(0, 3))).rejects.toThrow(
    /3 {2}nothing gives the station's position/,
  );
  await expect(rf("deconvolve", ...args, "--channels", "BH?")).rejects.toThrow(/none of XX.ONE.00.HH1/);
  await expect(rf("deconvolve", ...args, "--min-magnitude", "6.8")).rejects.toThrow(/2 {2}its magnitude/);
  await expect(rf("deconvolve", ...archive((parts) => parts.toSpliced(10, 1)))).rejects.toThrow(
    /gap in the window/,
  );
});

testWith("data")("real records cut by a list of events give what their own headers give", async () => {
  const folder = join(DATA, "observations/raw-decon/TA_2008_08_19_16_30_13");
  const [{ header }] = await readSacFiles([folder], []);
  const origin = new Date(1000 * (referenceTime(header) + header.o)).toJSON();
  const list = folderOf({ list: `time,lat,lon,depth\n${origin},${header.evla},${header.evlo},10\n` });
  const own = await rf("deconvolve", folder),
    cut = await rf("deconvolve", folder, "--events", join(list, "list"));
  expect(cut.events).toHaveLength(2);
  for (const { id, time, radial } of cut.events) {
    const twin = own.events.find((event) => event.id.slice(0, 7) === id.slice(0, 7));
    const theirs = time.map((t) => twin.radial[twin.time.findIndex((other) => other > t - 1e-3)] ?? 0);
    const dot = (a, b) => a.reduce((sum, value, i) => sum + value * b[i], 0);
    expect(dot(radial, theirs) / Math.sqrt(dot(radial, radial) * dot(theirs, theirs))).toBeGreaterThan(0.97);
  }
});
