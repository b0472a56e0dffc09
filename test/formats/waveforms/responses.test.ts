import { readFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { expect, test } from "vitest";
import { InputError } from "../../../src/errors.ts";
import { readEvents } from "../../../src/formats/waveforms/event-list.ts";
import { readRecordStations } from "../../../src/formats/waveforms/record-stations.ts";
import { parseResponses, readResponses } from "../../../src/formats/waveforms/responses/read-responses.ts";
import { readSac } from "../../../src/formats/waveforms/sac.ts";
import { Inventory } from "../../../src/observations/records/epochs.ts";
import { responseAt, responseSpectrum } from "../../../src/observations/records/evaluate-response.ts";
import { removeResponse } from "../../../src/observations/records/remove-response.ts";
import { DATA, testWith } from "../../needs.ts";
import { folderOf } from "../folder.ts";

const FOLDER = join(DATA, "waveforms/instrument-responses"),
  CALIFORNIA = join(DATA, "waveforms/noise-california-2005-05");
const epochsIn = (...paths) => readResponses(paths, [], []);
const time = (iso) => Date.parse(`${iso}Z`) / 1000;
const apart = ([a, b], [c, d]) => Math.hypot(a - c, b - d) / Math.hypot(c, d);
const sacAt = (...path) => readSac(readFileSync(join(...path)), "").values;

testWith("data")("RESP and StationXML give evalresp's amplitude and phase", async () => {
  const epochs = await epochsIn(FOLDER, join(CALIFORNIA, "resp"));
  const rows = readFileSync(join(FOLDER, "evalresp.csv"), "utf8").trim().split("\n").slice(1);
  for (const [name, hz, size, degrees] of rows.map((row) => row.split(","))) {
    const expected = [Math.cos, Math.sin].map((part) => size * part(degrees * Math.PI / 180));
    const at = (name) => responseAt(epochs.find(({ file }) => file.endsWith(name)).response, Number(hz));
    expect(apart(at(name), expected), `${name} ${hz}`).toBeLessThan(1e-6);
    if (name === "IUANMO.resp") expect(apart(at("IUANMO.xml"), expected)).toBeLessThan(1e-4);
  }
});

testWith("data")("a long spectrum is the response at each of its frequencies", async () => {
  for (
    const [{ response }, nyquist] of [
      [(await epochsIn(join(CALIFORNIA, "resp")))[0], 0.5],
      [(await epochsIn(join(FOLDER, "RESP.NZ.CRLZ.10.HHZ")))[0], 50],
    ]
  ) {
    const step = nyquist / 65_536, { re, im } = responseSpectrum(response, step, 55_000, "displacement");
    for (let i = 1; i < re.length; i += 997) {
      expect(apart([re[i], im[i]], responseAt(response, i * step, "displacement"))).toBeLessThan(1e-4);
    }
  }
});

testWith("data")(
  "poles and zeros agree with the same channels' StationXML, in place, direction and epoch",
  async () => {
    const [full, bare] = await Promise.all(
      ["xml", "sacpz"].map((end) => epochsIn(join(FOLDER, `IU_ANMO_BH.${end}`))),
    );
    expect(bare).toHaveLength(9);
    for (const { response, file: _, ...rest } of bare) {
      const twin = full.find(({ id, start }) => id === rest.id && start === rest.start);
      expect(twin).toMatchObject(rest);
      // The stages of this one do not multiply to its sensitivity.
      if (rest.id !== "IU.ANMO.00.BH1") {
        expect(
          apart(responseAt(response, 0.02), responseAt(twin.response, 0.02)),
        ).toBeLessThan(0.05);
      }
      expect(new Inventory([...bare, ...full]).responseFor(rest.id, rest.start + 100, rest.start + 200))
        .toEqual(twin.response);
    }
  },
);

testWith("data")("removal gives SAC's transfer, and the Colorado group's velocity", async () => {
  const folder = join(FOLDER, "sac-transfer"),
    [{ id, response }] = await epochsIn(join(folder, "hrv.bhe.sacpz"));
  const misfit = (ours, theirs) =>
    Math.sqrt(
      theirs.reduce((sum, value, i) => sum + (value - ours[i]) ** 2, 0) /
        theirs.reduce((sum, value) => sum + value ** 2, 0),
    );
  const { samples } = removeResponse(
    { start: 0, rate: 20, samples: sacAt(folder, "2_taper.sac") },
    response,
    {
      corners: [0.005, 0.01, 1e5, 1e6],
      motion: "displacement",
      isTapered: true,
    },
  );
  expect(id).toBe("*.hrv.*.bhe");
  expect(misfit(samples, sacAt(folder, "3_transfer.sac"))).toBeLessThan(0.01);

  const [station] = await epochsIn(join(CALIFORNIA, "resp/RESP.TA.R04C..LHZ"));
  const counts = { start: 0, rate: 1, samples: sacAt(CALIFORNIA, "one-day/TA.R04C.1-counts.SAC") };
  const velocity =
    removeResponse(counts, station.response, { corners: [1 / 170, 1 / 150, 1 / 5, 1 / 4] }).samples;
  const theirs = sacAt(CALIFORNIA, "one-day/TA.R04C.2-velocity.SAC").slice(5000, 78_000);
  // Their series starts at second 1000 of the day, and the counts a second after midnight.
  expect(misfit(velocity.slice(5999).map((value) => 1e9 * value), theirs)).toBeLessThan(0.03);
});

const RESP = `B050F03     Station:     ONE
B050F16     Network:     XX
B052F03     Location:    ??
B052F04     Channel:     BHZ
B052F22     Start date:  2020,032
B052F23     End date:    No Ending Time
B053F03     Transfer function type:  B [Analog (Hz)]
B053F04     Stage sequence number:   1
B053F05     Response in units lookup:  NM/S**2 - Acceleration
B053F07     A0 normalization factor:   1
B053F08     Normalization frequency:   0
B053F09     Number of zeroes:  0
B053F14     Number of poles:   1
B053F15-18    0 -1.0  0.0  0.0  0.0
B058F03     Stage sequence number:   1
B058F04     Gain:   2
B058F05     Frequency of gain:   0 HZ
B061F03     Stage sequence number:   2
B061F05     Symmetry type:   B
B061F08     Number of numerators:   2
B061F09       0  0.25
B061F09       1  0.5
B057F03     Stage sequence number:   2
B057F04     Input sample rate:   4
B057F08     Correction applied (seconds):   0
B058F03     Stage sequence number:   2
B058F04     Gain:   3
B058F05     Frequency of gain:   0 HZ
B058F03     Stage sequence number:   0
B058F04     Sensitivity:   6
B058F05     Frequency of sensitivity:   0 HZ
`;
const stage = (number, filter, gain) =>
  `<Stage number="${number}">${filter}<Decimation><InputSampleRate>4</InputSampleRate></Decimation>
  <StageGain><Value>${gain}</Value><Frequency>0</Frequency></StageGain></Stage>`;
const XML =
  `<s:FDSNStationXML xmlns:s="x"><Network code="XX"><Station code="ONE"><Latitude>1</Latitude><Longitude>2</Longitude>
<Channel code="BHZ" locationCode="" startDate="2020-02-01T00:00:00Z"><Dip>90</Dip><Response>
${
    stage(
      1,
      `<PolesZeros><InputUnits><Name>nm/s**2</Name></InputUnits><PzTransferFunctionType>LAPLACE (HERTZ)</PzTransferFunctionType>
<Pole><Real>-1</Real><Imaginary>0</Imaginary></Pole></PolesZeros>`,
      2,
    )
  }
${
    stage(
      2,
      `<FIR><Symmetry>ODD</Symmetry><NumeratorCoefficient>1</NumeratorCoefficient><NumeratorCoefficient>2</NumeratorCoefficient></FIR>`,
      3,
    )
  }
</Response></Channel></Station></Network></s:FDSNStationXML>`;
const pz = (constant, start = "", end = "") =>
  `* NETWORK (KNETWK): XX\n* STATION (KSTNM): ONE\n* CHANNEL : BHZ\n* START : ${start}\n* END : ${end}\nZEROS 1\nPOLES 0\nCONSTANT ${constant}\n`;

test("units, poles in hertz and a folded filter give the response worked by hand", async () => {
  for (const text of [RESP, XML]) {
    const [{ id, start, response }] = await parseResponses(text, "file", []);
    expect([id, start]).toEqual(["XX.ONE..BHZ", time("2020-02-01T00:00")]);
    // 6e9 / (1 + i) from the pole, and a half from the filter at a quarter of its rate.
    expect(apart(responseAt(response, 1, "acceleration"), [1.5e9, -1.5e9])).toBeLessThan(1e-12);
    expect(apart(responseAt(response, 1), [3e9 * Math.PI, 3e9 * Math.PI])).toBeLessThan(1e-12);
  }
});

test.each([
  [RESP.replace("NM/S**2", "PA"), /"PA", which is not ground motion/],
  [RESP.replace("B061F09       1  0.5\n", ""), /line 18: blockette 61: it lists 1 of its 2/],
  [RESP.slice(0, RESP.indexOf("B061")), /cut short/],
  [XML.replace(/<Stage .*<\/Stage>/s, "<InstrumentSensitivity/>"), /level=response/],
  [pz(0), /gain is zero/],
  [pz(1).replace("ZEROS 1", "ZEROS 1000000000"), /line 6: ZEROS must be/],
])("a response that cannot be used says why (%#)", async (text, reason) => {
  const inventory = new Inventory(await parseResponses(text, "file", []));
  expect(() => inventory.responseFor("XX.ONE..BHZ", 2e9, 2e9 + 1)).toThrow(reason);
});

test("the stages are believed over the sensitivity, unless they are tenfold off", async () => {
  for (const [sensitivity, expected, believed] of [[12, 6e9, "stages"], [600, 6e11, "sensitivity"]]) {
    const text = RESP.replace("Sensitivity:   6", `Sensitivity: ${sensitivity}`).replace(
      "sensitivity:   0",
      "sensitivity: 1e-4",
    );
    const warnings = [], [{ response }] = await parseResponses(text, "file", warnings);
    expect(responseAt(response, 0, "acceleration")[0] / expected).toBeCloseTo(1, 6);
    expect(warnings).toEqual([expect.stringContaining(`and the ${believed}`)]);
  }
});

test("a digital stage with no rate takes that of the stage before", async () => {
  const text = XML.replace(
    /4<\/InputSampleRate>(.*)<Decimation>.*<\/Decimation>/s,
    "8</InputSampleRate><Factor>2</Factor>$1",
  );
  const [{ response }] = await parseResponses(text, "file", []);
  expect(apart(responseAt(response, 1, "acceleration"), [1.5e9, -1.5e9])).toBeLessThan(1e-12);
});

test("the epoch is chosen by time, and a change or a contradiction is refused", async () => {
  const text = pz(1, "2020-01-01", "2020-01-31T23:59:59") + pz(2, "2020-02-01", "2020-03-01T12:00:00") +
    pz(3, "2020-03-01T12:00:00") + pz(4, "2021-01-01") + pz(5, "2022-01-01") + pz(6, "2022-01-01");
  const inventory = new Inventory(await parseResponses(text, "file", []));
  const gainOn = (day, id = "XX.ONE.00.BHZ") =>
    inventory.responseFor(id, time(`${day}T00:00`), time(`${day}T24:00`)).gain;
  expect(["2020-01-31", "2020-02-01", "2020-03-02", "2021-06-01"].map((day) => gainOn(day))).toEqual([
    1,
    2,
    3,
    4,
  ]);
  expect(() => gainOn("2019-12-31")).toThrow(/no epoch/);
  expect(() => gainOn("2020-03-01")).toThrow(/changes/);
  expect(() => gainOn("2022-03-01")).toThrow(/disagree/);
  expect(() => gainOn("2020-02-02", "XX.ONE..BHN")).toThrow(/no response/);
});

test.each([
  [
    "SAC_PZs_IU_ANMO_BHZ_00_2002.323.21.07.00.0000_2008.182.00.00.00.0000",
    "IU.ANMO.00.BHZ",
    time("2002-11-19T21:07"),
  ],
  [
    "SAC_PZs_TA_109C_LHZ__2004.125.00.00.00.0000_2599.365.23.59.59.99999",
    "TA.109C..LHZ",
    time("2004-05-04T00:00"),
  ],
  ["SACPZ.IU.ANMO.--.BH1", "IU.ANMO..BH1", undefined],
])("poles and zeros with no comments are known by the name %s", async (name, id, start) => {
  const [epoch] = await parseResponses("ZEROS 3\nCONSTANT 2\n", `folder/${name}`, []);
  expect([epoch.id, epoch.start]).toEqual([id, start]);
});

const QUAKEML = `<q:quakeml xmlns:q="x"><eventParameters><event><preferredOriginID>b</preferredOriginID>
<origin publicID="a"><time><value>2010-02-27T06:30:00Z</value></time></origin>
<origin publicID="b"><time><value>2010-02-27T06:34:11.5Z</value></time><latitude><value>-36.1</value></latitude>
<longitude><value>-72.9</value></longitude><depth><value>22900</value></depth></origin>
<magnitude><mag><value>8.8</value></mag></magnitude></event></eventParameters></q:quakeml>`;
const EVENT_LISTS = [
  QUAKEML,
  "#EventID | Time | Latitude | Longitude | Depth/km | Author | MagType | Magnitude | EventLocationName\n" +
  "2844986|2010-02-27T06:34:11.5|-36.1|-72.9|22.9|ISC|MW|8.8|NEAR COAST OF CENTRAL CHILE, 2\n",
  'time,latitude,longitude,depth,mag,magType,place,depthError\n2010-02-27T06:34:11.500Z,-36.1,-72.9,22.9,8.8,mww,"36 km W, Chile",9\n',
  "date time lat lon depth(m) mw\n2010/02/27 06:34:11.5 -36.1 287.1 22900 8.8\n",
  "time lat lon depth mag\n2010-02-27 03:34:11.5-03:00 -36.1 -72.9 22.9 8.8\n",
  "year month day hour min sec lat lon dep mag\n2010 2 27 6 34 11.5 -36.1 -72.9 22.9 8.8\n",
];

test.each(EVENT_LISTS)("every form of event list gives the same earthquake (%#)", async (text) => {
  expect(await readEvents(text, "file", []))
    .toEqual([{
      time: time("2010-02-27T06:34:11.5"),
      lon: -72.9,
      lat: -36.1,
      depthKm: 22.9,
      magnitude: 8.8,
    }]);
});

test.each(["02/03/2010 06:34:11", "2010-02-30T06:34:11", "2010-02-27"])(
  "the time %s is refused",
  async (when) => {
    await expect(readEvents(`time,lat,lon\n${when},1,2\n`, "file", [])).rejects.toThrow(
      /line 2: .* is not a date and time/,
    );
  },
);

test.each([
  "TA   109C   -117.1  32.9\nTA 1234 1 2\n",
  "109C -117.1 32.9 150\n",
  "station,lat,lon\nTA.109C,32.9,242.9\n",
  "#Network|Station|Location|Channel|Latitude|Longitude|Elevation|Depth|Azimuth|Dip|StartTime|EndTime\n" +
  "TA|109C||BH1|32.9|-117.1|150|0|33|0|2004-05-04T00:00:00|\nTA|109C||BH1|3|-7|150|0|5|0|2001-05-04T00:00:00|2004-05-04T00:00:00\n",
])("a station is placed by each form of list (%#)", async (text) => {
  const inventory = new Inventory(await readRecordStations(join(folderOf({ list: text }), "list")));
  const place = inventory.placementAt("TA.109C..BH1", 1.2e9);
  expect([place.lon, place.lat, place.azimuth]).toEqual([
    -117.1,
    32.9,
    text.includes("Azimuth") ? 33 : undefined,
  ]);
});

test("damaged text gives plain finite data or an input error, and nothing else", async () => {
  const edit = fc.tuple(
    fc.nat(2000),
    fc.nat(40),
    fc.constantFrom("", "\n", "-", "9e999", "<", "0", " ", "__proto__", "99999999"),
  );
  const texts = fc.constantFrom(RESP, XML, pz(2, "2020-01-01"), ...EVENT_LISTS);
  await fc.assert(
    fc.asyncProperty(texts, fc.array(edit, { maxLength: 3 }), async (sound, edits) => {
      const text = edits.reduce(
        (text, [at, cut, put]) => text.slice(0, at % text.length) + put + text.slice(at % text.length + cut),
        sound,
      );
      const read = await (EVENT_LISTS.includes(sound) ? readEvents : parseResponses)(text, "file", []).catch(
        (error) => {
          expect(error).toBeInstanceOf(InputError);
          return [];
        },
      );
      expect(JSON.stringify(read)).not.toMatch(/[:,[]null/);
    }),
    { numRuns: 500 },
  );
});
