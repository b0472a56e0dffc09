import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { readCurve } from "../../src/formats/observations/curves.ts";
import { writeSac } from "../../src/formats/waveforms/sac.ts";
import { Random } from "../../src/numerics/random.ts";
import { stationEllipticity } from "../../src/observations/ellipticity/station.ts";
import { Tally, whyNothing } from "../../src/observations/tally.ts";
import { measureEllipticity } from "../../src/workflows/ellipticity.ts";
import { DATA, testWith } from "../needs.ts";
import { scratchFolder } from "../store/scratch-store.ts";

/** A 12 s wave that takes 130 s between stations at (0, 0) and (2.5, 2.5), where R points north-east. */
function writePair({ first = 0.7, second = 1.3, components = ["ZZ", "ZR", "RZ", "RR"], noise = 0.01 } = {}) {
  const folder = join(scratchFolder(), "in"), random = new Random(1);
  mkdirSync(folder);
  const share = { Z: 1, R: 1, N: Math.SQRT1_2, E: Math.SQRT1_2 };
  for (const [a, b] of components) {
    const size = share[a] * share[b] * (a === "Z" ? 1 : first) * (b === "Z" ? 1 : second);
    const lead = Math.PI / 2 * ((b !== "Z") - (a !== "Z"));
    const values = Float64Array.from({ length: 1601 }, (_, i) => {
      const t = Math.abs(i - 800) - 130;
      return size * Math.exp(-((t / 10) ** 2)) * Math.cos(2 * Math.PI * t / 12 + lead) +
        random.normal(0, noise);
    });
    const places = { evlo: 0, evla: 0, stlo: 2.5, stla: 2.5, kevnm: "XX.A", knetwk: "XX", kstnm: "B" };
    const header = { delta: 1, b: -800, kcmpnm: a + b, ...places };
    writeFileSync(join(folder, `${a}${b}.sac`), writeSac({ header, values, byteOrder: "little" }));
  }
  return folder;
}

const measure = (folder, out = join(folder, "../hv")) => measureEllipticity([folder], out, { periods: [12] });
const ratios = ({ stations }) => stations.map(({ id, curve }) => [id, curve[0]?.hv]);
const TRUE = [["XX.A", expect.closeTo(0.7, 1.5)], ["XX.B", expect.closeTo(1.3, 1.5)]];

test("each end of a pair gets its own H/V, in a file that invert reads", async () => {
  const result = await measure(writePair()), { file } = result.stations[1];
  expect(ratios(result)).toEqual(TRUE);
  expect(result.warnings).toEqual([]);
  const warnings = [], curve = readCurve(readFileSync(file, "utf8"), file, "hv", {}, warnings);
  expect([curve.x, curve.value, warnings]).toEqual([[12], [expect.closeTo(1.3, 1.5)], []]);
});

test("north and east components are rotated, and a station with a vertical alone serves as a source", async () => {
  const nine = [..."ZNE"].flatMap((a) => [..."ZNE"].map((b) => a + b));
  expect(ratios(await measure(writePair({ components: nine })))).toEqual(TRUE);
  expect(ratios(await measure(writePair({ components: ["ZZ", "ZN", "ZE"] })))).toEqual([
    ["XX.A", undefined],
    TRUE[1],
  ]);
});

test("a reversed sensor keeps its ratio, and is named", async () => {
  const result = await measure(writePair({ second: -1.3 }));
  expect(ratios(result)).toEqual(TRUE);
  expect(result.warnings).toEqual([expect.stringMatching(/^XX.B moves prograde at 12 s/)]);
});

test("when nothing is left the counts say why, and an earlier run's curves go", async () => {
  const out = join(scratchFolder(), "hv");
  await measure(writePair(), out);
  writeFileSync(join(out, "notes.txt"), "mine");
  expect(whyNothing((await measure(writePair({ noise: 3 }), out)).counts)).toMatch(
    /0 of 4 ratios.*signal-to-noise/,
  );
  expect(readdirSync(out)).toEqual(["notes.txt"]);
  expect(whyNothing((await measure(writePair({ components: ["ZZ"] }))).counts)).toMatch(
    /0 of 1 files.*no radial/,
  );
  await expect(measureEllipticity([out], join(out, "x"), { periods: [-1] })).rejects.toThrow(
    "periods must be",
  );
  expect(existsSync(join(out, "x"))).toBe(false);
});

test("a wild pair is dropped, and the error falls as pairs are added", () => {
  const of = (values, tally = new Tally("ratios")) =>
    stationEllipticity(10, values.map((hv) => [{ hv, lead: 90 }]), tally);
  const tally = new Tally("ratios"), five = of([0.8, 1, 1, 1.25, 1, 4], tally);
  expect([five.hv, tally.counts().kept]).toEqual([expect.closeTo(1, 9), 5]);
  expect(five.sd).toBeLessThan(of([0.8, 1.25]).sd / 1.5);
});

testWith("data")(
  "109C and R11A have the ratios of their envelopes, rotated by us or by the author",
  async () => {
    const folder = join(DATA, "waveforms/correlations-multicomponent/western-us"), periods = [8, 10, 16, 20];
    const curves = async (pattern) => {
      const files = readdirSync(folder).filter((name) => pattern.test(name)).map((name) =>
        join(folder, name)
      );
      const { stations } = await measureEllipticity(files, scratchFolder(), { periods });
      return stations.flatMap(({ curve }) => curve.map(({ hv }) => hv));
    };
    const [rotated, raw] = [
      await curves(/109C_BH[ZR].*R11A_BH[ZR]/),
      await curves(/109C_BH[ZNE].*R11A_BH[ZNE]/),
    ];
    // The means of the data set's two ratios, which are at the filters' periods and not at the waves'.
    [0.856, 0.961, 0.786, 0.609, 0.666, 0.651, 0.770, 0.886].forEach((expected, i) => {
      expect(Math.abs(rotated[i] / expected - 1)).toBeLessThan(0.08);
      expect(raw[i]).toBeCloseTo(rotated[i], 2);
    });
  },
);
