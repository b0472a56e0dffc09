import { Buffer } from "node:buffer";
import { readdirSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { gunzipSync, gzipSync } from "node:zlib";
import fc from "fast-check";
import { expect, test } from "vitest";
import { daysOf, during, indexArchive, loadSpan } from "../../../src/formats/waveforms/archive.ts";
import { scanRecords } from "../../../src/formats/waveforms/miniseed/scan.ts";
import { viewOf } from "../../../src/formats/waveforms/record-file.ts";
import { writeSac } from "../../../src/formats/waveforms/sac.ts";
import { writeMiniseed } from "../../../src/formats/waveforms/write-miniseed.ts";
import { codesOf } from "../../../src/observations/records/record.ts";
import { DATA, testWith } from "../../needs.ts";
import { folderOf } from "../folder.ts";
import { record, records } from "./miniseed-bytes.ts";

const TESTS = join(DATA, "waveforms/miniseed-tests"),
  CALIFORNIA = join(DATA, "waveforms/noise-california-2005-05");
const ID = "XX.TEST..LHZ", DAY = 18_262, START = DAY * 86_400;
const seconds = (iso) => Date.parse(`${iso.slice(0, 19)}Z`) / 1000 + Number(iso.slice(19, -1));
const ramp = (count, from = 0) => Array.from({ length: count }, (_, i) => from + i);

function read(path) {
  const rejected = [];
  const segments = indexArchive([path], rejected).flatMap((channel) =>
    loadSpan(channel, -Infinity, Infinity, rejected).map((segment) => ({ id: channel.id, ...segment }))
  );
  return { segments, rejected };
}

function readerOfBytes() {
  const file = join(folderOf({}), "day.mseed");
  return (...parts) => {
    writeFileSync(file, Buffer.concat(parts));
    return read(file);
  };
}

function expectSegments(path, expected) {
  const { segments, rejected } = read(path);
  expect(rejected).toEqual([]);
  expect(segments.map(({ id }) => id)).toEqual(expected.map(({ id }) => id));
  expected.forEach(({ start, rate, samples }, i) => {
    expect(Math.abs(segments[i].start - seconds(start))).toBeLessThan(5e-7);
    expect(segments[i].rate / rate).toBeCloseTo(1, 9);
    expect(segments[i].samples.join(), path).toBe(samples.join());
  });
}

testWith("data")(
  "every test file of version 2, and its twin of version 3, decodes as libmseed has it",
  () => {
    const decoded = JSON.parse(gunzipSync(readFileSync(join(TESTS, "v2-decoded.json.gz"))).toString());
    for (const version of ["v2", "v3"]) {
      for (const name of readdirSync(join(TESTS, version))) {
        expectSegments(join(TESTS, version, name), decoded[name.replace(/3$/, "2")]);
      }
    }
  },
);

testWith("data")("the FDSN's reference records decode as the FDSN has them", () => {
  const names = readdirSync(join(TESTS, "fdsn-v3")).filter((name) => name.endsWith("3"));
  expect(names).toHaveLength(11);
  for (const path of names.map((name) => join(TESTS, "fdsn-v3", name))) {
    const [{ SID, StartTime, SampleRate, Data }] = JSON.parse(
      readFileSync(path.replace(/mseed3$/, "json"), "utf8"),
    );
    const id = SID.slice(5).replace(/_(.)_(.)_(.)$/, "_$1$2$3").replaceAll("_", ".");
    if (Array.isArray(Data)) {
      expectSegments(path, [{ id, start: StartTime, rate: SampleRate, samples: Data }]);
      continue;
    }
    const bytes = readFileSync(path), found = [];
    scanRecords(viewOf(bytes), {
      record: (header) => found.push([header.id, bytes.toString("utf8", header.dataOffset)]),
    });
    expect(found).toEqual([[id, Data ?? ""]]);
    expect(read(path).rejected).toEqual([{ name: path, reason: "it holds no samples" }]);
  }
});

testWith("data")("a month of mixed records, and a full SEED volume, give libmseed's segments", () => {
  const rows = readFileSync(join(CALIFORNIA, "segments.csv"), "utf8").trim().split("\n").slice(1).map((row) =>
    row.split(",")
  );
  const summary = ({ id, start, samples }) => {
    let sum = 0, least = Infinity, most = -Infinity;
    for (let i = 0; i < samples.length; i++) {
      sum += samples[i];
      least = Math.min(least, samples[i]);
      most = Math.max(most, samples[i]);
    }
    return [id, start.toFixed(6), samples.length, sum, least, most].join();
  };
  expect(rows).toHaveLength(210);
  for (const [name, own] of Map.groupBy(rows, ([name]) => name)) {
    const expected = own.map(([, id, start, ...rest]) => [id, seconds(start).toFixed(6), ...rest].join())
      .sort();
    for (const path of [`mseed/${name}`, ...name.includes("146") ? ["full-seed"] : []]) {
      const { segments, rejected } = read(join(CALIFORNIA, path));
      expect([segments.map(summary).sort(), rejected]).toEqual([expected, []]);
    }
  }
});

test.each([
  ["24-bit integers", 2, "fffffe" + "010203", [-2, 0x010203]],
  ["GEOSCOPE with 3 bits of gain", 13, "2804" + "07ff", [1, -1]],
  ["GEOSCOPE with 4 bits of gain", 14, "9a00" + "0800", [1, 0]],
  ["CDSN", 16, "e000" + "5ffe", [128, -4]],
  ["SRO", 30, "0fff" + "a005", [-1024, 5]],
  ["DWWSSN", 32, "8000" + "0007", [-32_768, 7]],
])("%s follow the SEED manual's formula", (_, encoding, hex, expected) => {
  const bytes = record(ID, START, 1, [0, 0], { encoding });
  bytes.write(hex, 64, "hex");
  expect([...readerOfBytes()(bytes).segments[0].samples]).toEqual(expected);
});

test("records of any length, byte order, sequence and overlap give each sample once, at its time", () => {
  const readBytes = readerOfBytes(), whole = (min, max) => fc.integer({ min, max });
  const piece = fc.record({
    from: whole(0, 300),
    count: whole(1, 48),
    power: whole(8, 12),
    little: fc.boolean(),
  });
  fc.assert(
    fc.property(
      fc.array(piece, { minLength: 1, maxLength: 15 }),
      fc.constantFrom(1, 20, 100),
      (pieces, rate) => {
        const { segments, rejected } = readBytes(
          ...pieces.map((one) => record(ID, START + one.from / rate, rate, ramp(one.count, one.from), one)),
        );
        const expected = [...new Set(pieces.flatMap(({ from, count }) => ramp(count, from)))].sort((a, b) =>
          a - b
        );
        expect(rejected).toEqual([]);
        expect(segments.flatMap(({ samples }) => [...samples])).toEqual(expected);
        expect(segments.map(({ start }) => Math.round((start - START) * rate)))
          .toEqual(expected.filter((value, i) => value - 1 !== expected[i - 1]));
      },
    ),
  );
});

test("an overlap that disagrees, a stray rate and a tear in the clock are not smoothed over", () => {
  const { segments, rejected } = readerOfBytes()(
    record(ID, START, 20, [1, 2, 3]),
    record(ID, START + 0.1, 20, [9, 4]),
    record(ID, START + 0.2, 1, [7, 7, 7]),
    record(ID, START + 0.35, 20, [5]),
  );
  expect(segments.map(({ samples }) => [...samples])).toEqual([[1, 2, 3, 4], [5]]);
  expect(rejected.map(({ name, reason }) => `${name.split(", ")[1]} ${reason}`))
    .toEqual([expect.stringMatching(/^byte 1024 .*rate/), expect.stringMatching(/^byte 512 .*other values/)]);
  const torn = readerOfBytes()(record(ID, START, 1, [1, 2]), record(ID, START + 2.3, 1, [3]));
  expect(torn.segments.map(({ start }) => (start - START).toFixed(3))).toEqual(["0.000", "2.300"]);
});

const WAVE = Int32Array.from({ length: 12_000 }, (_, i) => 3000 * Math.sin(i / 3) * Math.sin(i / 200) ** 5);
const STEIM = writeMiniseed(codesOf(ID), START, WAVE);
const COUNTS = ramp(STEIM.length / 4096).map((i) => viewOf(STEIM).getUint16(4096 * i + 30));
const isTrue = ({ start, samples }) => samples.every((value, i) => value === WAVE[start - START + i]);
const total = (segments) => segments.reduce((sum, { samples }) => sum + samples.length, 0);

test("a record that is cut anywhere, or followed by rubbish, is named and costs no other", () => {
  const readBytes = readerOfBytes();
  fc.assert(fc.property(fc.nat(COUNTS.length - 1), fc.integer({ min: 8, max: 4095 }), (index, kept) => {
    const at = 4096 * index,
      { segments, rejected } = readBytes(STEIM.subarray(0, at + kept), STEIM.subarray(at + 4096));
    expect(segments.every(isTrue)).toBe(true);
    expect(total(segments)).toBe(WAVE.length - COUNTS[index]);
    expect(rejected.map(({ name }) => name.split(", ")[1])).toEqual([`byte ${at}`]);
  }));
  fc.assert(fc.property(fc.nat(COUNTS.length), fc.uint8Array({ maxLength: 300 }), (index, rubbish) => {
    const { segments, rejected } = readBytes(
      STEIM.subarray(0, 4096 * index),
      Buffer.from("!"),
      rubbish,
      STEIM.subarray(4096 * index),
    );
    expect([total(segments), segments.every(isTrue), rejected.length]).toEqual([WAVE.length, true, 1]);
  }));
});

test("any change to one record's bytes leaves the others' samples, and stays within bounds", () => {
  const readBytes = readerOfBytes();
  const change = fc.tuple(fc.oneof(fc.nat(75), fc.nat(4095)), fc.nat(255));
  fc.assert(
    fc.property(fc.array(change, { minLength: 1, maxLength: 4 }), (changes) => {
      const bytes = Uint8Array.from(STEIM);
      for (const [at, byte] of changes) bytes[4096 + at] = byte;
      const { segments, rejected } = readBytes(bytes);
      expect(total(segments)).toBeLessThan(WAVE.length + 7168);
      // Nothing in version 2 protects a time, and a record that is moved may lie over another.
      if (changes.some(([at]) => at >= 20 && at < 44 || at >= 56 && at < 64)) return;
      const held = segments.filter(({ id }) => id === ID).flatMap(({ start, samples }) =>
        [...samples].filter((value, i) => value === WAVE[start - START + i])
      );
      expect(held.length).toBeGreaterThanOrEqual(WAVE.length - COUNTS[1]);
      if (changes.every(([at]) => at >= 64)) expect(total(segments) < WAVE.length).toBe(rejected.length > 0);
    }),
    { numRuns: 200 },
  );
});

testWith("data")("a change to any byte of a version 3 record is caught", () => {
  const readBytes = readerOfBytes(),
    sound = readFileSync(join(TESTS, "fdsn-v3/reference-sinusoid-steim2.mseed3"));
  fc.assert(
    fc.property(
      fc.oneof(fc.nat(60), fc.nat(sound.length - 1)),
      fc.integer({ min: 1, max: 255 }),
      (at, flip) => {
        const { segments, rejected } = readBytes(sound.map((byte, i) => i === at ? byte ^ flip : byte));
        expect([segments, rejected.length > 0]).toEqual([[], true]);
      },
    ),
  );
});

test("an SDS day takes in the record that crosses midnight, and names the damage within its file", () => {
  const all = records(ID, START - 30_000, 1, ramp(60_000)), split = Math.ceil(30_000 / 112);
  all[split + 100].fill(1);
  const folder = folderOf({
    [`2019/XX/TEST/LHZ.D/${ID}.D.2019.365`]: Buffer.concat(all.slice(0, split)),
    [`2020/XX/TEST/LHZ.D/${ID}.D.2020.001`]: Buffer.concat(all.slice(split)),
  });
  symlinkSync(folder, join(folder, "2020/loop"));
  const rejected = [], [channel] = indexArchive([folder], rejected);
  expect(daysOf(channel)).toEqual([DAY - 1, DAY]);
  const sent = JSON.parse(JSON.stringify(during(channel, START, START + 86_400)));
  const segments = loadSpan(sent, START, START + 86_400, rejected);
  expect([segments[0].start, segments[0].samples[0], total(segments)]).toEqual([START, 30_000, 30_000 - 112]);
  expect(rejected).toEqual([{
    name: expect.stringMatching(/2020.001, byte 51200$/),
    reason: "it is not a miniSEED record",
  }]);
});

test("SAC and gzipped miniSEED join in one channel, and other files are named", () => {
  const header = {
    delta: 1,
    b: 3,
    nzyear: 2020,
    nzjday: 1,
    knetwk: "XX",
    kstnm: "TEST",
    kcmpnm: "LHZ",
    stla: 4,
    stlo: 250,
  };
  const folder = folderOf({
    "a.gz": gzipSync(record(ID, START, 1, [1, 2, 3])),
    "b.sac": writeSac({ header, values: Float64Array.of(4, NaN, 6), byteOrder: "big" }),
    "c.txt": "notes",
    "d.mseed": "",
  });
  const { segments, rejected } = read(folder);
  expect(segments.map(({ start, samples }) => [start - START, ...samples])).toEqual([[0, 1, 2, 3, 4], [
    5,
    6,
  ]]);
  expect(rejected.map(({ name }) => name.slice(folder.length + 1))).toEqual(["c.txt", "d.mseed", "b.sac"]);
  expect(indexArchive([folder], [])[0]).toMatchObject({ lon: -110, lat: 4, rate: 1 });
});
