// The rules that every kind of table keeps. All the numbers are synthetic.
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { parseColumns } from "../../src/cli/import.ts";
import { InputError } from "../../src/errors.ts";
import { readLayerTable } from "../../src/formats/models/layer-table.ts";
import { readCurve } from "../../src/formats/observations/curves.ts";
import { readReceiverFunction } from "../../src/formats/observations/receiver-function.ts";
import { readPaths } from "../../src/formats/observations/paths.ts";
import { HERE, readText } from "./read-text.ts";

const runs = (numRuns) => ({ seed: 20261220, numRuns });
const round = (numbers) => Array.from(numbers, (number) => Number(number.toPrecision(5)));
const curve = (kind, flags) => (text, warnings, [columns] = [], errorFloor) =>
  readCurve(text, "f", kind, { flags, columns, errorFloor }, warnings);

/** Each reads a text with the `--columns` flags given, and returns the numbers of its column `marked`. */
const KINDS = {
  stations: {
    header: ["lon", "lat", "moho", "moho_sd"],
    row: (i) => [10.5 + i, 40.25, 30.5 + i, 1.5],
    marked: 2,
    async read(text, warnings, flags = []) {
      const set = await readText(text, { columns: parseColumns(flags) });
      warnings.push(...set.warnings);
      return set.stations.map(({ surfaces }) => surfaces.moho?.mean ?? NaN);
    },
  },
  curve: {
    header: ["period", "velocity", "sd"],
    row: (i) => [10.5 + i, 3.125 + i / 16, 0.02],
    marked: 1,
    read: (text, warnings, flags = []) =>
      curve("rayleighPhase", "dispersion")(text, warnings, flags.slice(-1)).value,
  },
  rf: {
    header: ["time", "amplitude", "sd"],
    row: (i) => [0.5 + i, 0.25 + i / 16, 0.02],
    marked: 1,
    read: (text, warnings, flags = []) =>
      readReceiverFunction(text, "f", { flags: "rf", columns: flags.at(-1) }, warnings).value,
  },
  layers: {
    header: ["thickness", "vp", "vs", "density"],
    row: (i) => [9.5 - i, 6.5 + i / 8, 3.5 + i / 16, 2.75],
    marked: 2,
    read: (text, warnings, flags = []) => readLayerTable(text, "f", warnings, flags.at(-1)).vs,
  },
  paths: {
    header: ["lon1", "lat1", "lon2", "lat2", "velocity"],
    row: (i) => [100.5, 0.5, 102.5 + i, 1.5, 3.125 + i / 16],
    marked: 4,
    read: (text, warnings, flags = []) =>
      readPaths(text, "f", { period: 20, columns: flags.at(-1) }, warnings).get(20).map((p) =>
        p.km / p.seconds
      ),
  },
};

const dialect = fc.constantFrom([",", "."], ["\t", "."], [" ", "."], ["|", "."], [";", ","], ["\t", ","]);
const write = (cells, [delimiter, mark]) =>
  cells.map((cell) => typeof cell === "number" ? String(cell).replace(".", mark) : cell).join(delimiter);

async function attempt(read) {
  try {
    return await read();
  } catch (error) {
    if (error instanceof InputError) return error;
    throw error;
  }
}

const flagsIn = (message) =>
  Array.from(message.matchAll(/--(?:\w+-)?columns (\S*[\w%])/g), (match) => match[1]);

describe.each(Object.entries(KINDS))("a table of %s", (_, { header, row, marked, read }) => {
  const damage = {
    none: (cells) => cells,
    remark: (cells) => [...cells, "from an old survey"],
    comment: (cells, style) => [...cells.slice(0, -1), `${write(cells.slice(-1), style)} # checked`],
    commentedOut: ([first, ...rest]) => [`# ${first}`, ...rest],
    errorFirst: (cells) => cells.with(0, "#REF!"),
    foreignError: (cells) => cells.with(0, "#NV"),
    errorWithin: (cells) => cells.with(marked, "#DIV/0!"),
    noValue: (cells) => cells.with(marked, "NaN"),
    word: (cells) => cells.with(0, "about"),
    short: (cells) => cells.slice(0, -1),
    segment: () => ["> -Z10"],
    note: () => ["Compiled by the authors"],
  };

  test("uses every row, names its line in a warning, or is refused at that line", () =>
    fc.assert(
      fc.asyncProperty(
        dialect,
        fc.nat(5),
        fc.constantFrom(...Object.keys(damage)),
        fc.constantFrom("", "# ", "title"),
        async (style, at, fault, head) => {
          const rows = [0, 1, 2, 3, 4, 5].map((i) => i === at ? damage[fault](row(i), style) : row(i));
          const top = head === "title"
            ? ["A synthetic table of this year", write(header, style)]
            : [head + write(header, style)];
          const line = top.length + at + 1, warnings = [];
          const text = [...top, ...rows.map((cells) => write(cells, style)), ""].join("\n");
          const result = await attempt(() => read(text, warnings));
          const isSound = ["none", "remark", "comment"].includes(fault);
          if (result instanceof InputError) return void expect([isSound, result.line]).toEqual([false, line]);
          const told = warnings.join(" ").match(/lines? [\d, ]+/g)?.join().match(/\d+/g).map(Number) ?? [];
          // A station that has no value is named by its position.
          if (/Stations with no values/.test(warnings.join())) told.push(line);
          const kept = [0, 1, 2, 3, 4, 5].filter((i) => i !== at || isSound || result.length === 6);
          expect(round(result)).toEqual(round(kept.map((i) => row(i)[marked])));
          if (kept.length < 6) expect(told).toContain(line);
          if (head === "title") expect(told).toContain(1);
        },
      ),
      runs(250),
    ));

  test("is read by its headings in any order, or refused with a flag that settles one that is unknown", () =>
    fc.assert(
      fc.asyncProperty(
        dialect,
        fc.shuffledSubarray([...header.keys()], { minLength: header.length }),
        fc.option(fc.nat(header.length - 1), { freq: 2 }),
        fc.constantFrom("", "# "),
        async (style, order, unknown, mark) => {
          // A station table may hold any variable, so only its position must be known.
          fc.pre(unknown === null || header[0] !== "lon" || unknown < 2);
          const names = order.map((i) => i === unknown ? "qwerty" : header[i]);
          const rows = [0, 1, 2].map((i) => order.map((column) => row(i)[column]));
          const text = mark + [names, ...rows].map((cells) => `${write(cells, style)}\n`).join("");
          const expected = round([0, 1, 2].map((i) => row(i)[marked]));
          const result = await attempt(() => read(text, []));
          if (unknown === null) return void expect(round(result)).toEqual(expected);
          expect(result.message).toMatch(/-columns/);
          expect(round(await read(text, [], [order.map((i, at) => `${header[i]}=${at + 1}`).join()])))
            .toEqual(expected);
        },
      ),
      runs(120),
    ));
});

describe("numbers that pose as others are refused or corrected, and each flag offered gives its reading", () => {
  const rising = (least, step, count) =>
    fc.array(fc.integer({ min: 5, max: 10 }), { minLength: count, maxLength: count + 3 })
      .map((steps) =>
        steps.map((_, i) =>
          Number((least + step * steps.slice(0, i).reduce((a, b) => a + b, 0) / 10).toFixed(4))
        )
      );
  const table = (header, rows) =>
    [...header ? [header] : [], ...rows.map((cells) => cells.join(" ")), ""].join("\n");
  const phase = curve("rayleighPhase", "dispersion");
  const profile = async (text, warnings, flags = []) => {
    const set = await readText(text, { ...HERE, columns: parseColumns(flags) });
    warnings.push(...set.warnings);
    return set.stations[0].profiles;
  };

  /** `readings` has a check of the result for each flag in the message, in order. */
  async function offers(read, text, ...readings) {
    const warnings = [], first = await attempt(() => read(text, warnings));
    const flags = flagsIn(first instanceof InputError ? first.message : warnings.join(" "));
    expect(flags.length).toBeGreaterThanOrEqual(readings.length);
    for (const [i, check] of readings.entries()) check(await read(text, [], [flags[i]], 0.001));
    return first;
  }
  const holds = (arbitrary, property) => fc.assert(fc.asyncProperty(arbitrary, property), runs(15));

  test("frequencies as periods", () =>
    holds(rising(2.9, 0.25, 4), async (speeds) => {
      const periods = speeds.map((_, i) => 5 * 2 ** i),
        text = table("", speeds.map((c, i) => [1 / periods[i], c, 0.02]));
      const first = await offers(
        phase,
        text,
        ({ x, value }) => expect([round(x), value]).toEqual([periods, speeds]),
        ({ x }) => expect(x[0]).toBe(1 / periods.at(-1)),
      );
      expect(first).toBeInstanceOf(InputError);
    }));

  test("wavelengths or slownesses as periods and velocities", () =>
    holds(rising(110, 20, 4), async (speeds) => {
      const any = () => {}, metres = speeds.map((_, i) => 10 * (i + 1));
      await offers(
        phase,
        table("", speeds.map((c, i) => [metres[i], c, 5])),
        any,
        any,
        ({ x }) => expect(round(x)).toEqual(round(metres.map((m, i) => m / speeds[i]))),
      );
      await offers(
        phase,
        table("", speeds.map((c, i) => [20 + metres[i], 1 / (3 + c / 300), 0.002])),
        any,
        any,
        any,
        ({ value }) => expect(round(value)).toEqual(round(speeds.map((c) => 3 + c / 300))),
      );
    }));

  test("percent or a group velocity as an sd", () =>
    holds(rising(3, 0.2, 3), async (speeds) => {
      const text = table("", speeds.map((c, i) => [10 + 10 * i, c, 2.5]));
      const first = await offers(
        phase,
        text,
        ({ sd }) => expect(round(sd)).toEqual(round(speeds.map((c) => 0.025 * c))),
        ({ sd, value }) => expect([sd[0], value]).toEqual([0.001, speeds]),
      );
      expect(first).toBeInstanceOf(InputError);
      await offers(
        profile,
        table("depth vs vs_sd", speeds.map((vs, i) => [10 * i, vs, 4])),
        ({ vs }) => expect(round(vs.sd)).toEqual(round(speeds.map((vs) => 0.04 * vs))),
        ({ vs }) => expect(vs.sd).toBeUndefined(),
        ({ vs }) => expect(vs.sd[0]).toBe(4),
      );
    }));

  test("depths as thicknesses", () =>
    holds(rising(0, 20, 3), async (tops) => {
      const rows = tops.map((km, i) => [km, 6 + i / 4, 3.5 + i / 8, 2.8]);
      const layers = (text, warnings, [columns] = []) =>
        round(readLayerTable(text, "f", warnings, columns).thickness);
      const between = round([...tops.slice(1).map((km, i) => km - tops[i]), 0]),
        asGiven = [...tops.slice(0, -1), 0];
      const is = (expected) => (found) => expect(found).toEqual(expected);
      expect(await offers(layers, table("", rows), is(asGiven))).toEqual(between);
      await offers(layers, table("thickness vp vs rho", rows), is(between), is(asGiven));
      await offers(
        profile,
        table("thickness vp vs rho", rows),
        ({ vs }) => expect(round(vs.depth.slice(0, 2))).toEqual(tops.slice(0, 2)),
        ({ vs }) => expect(vs.mean[0]).toBe(3.625),
      );
    }));

  test("thicknesses as depths", () =>
    holds(rising(2, 10, 3), (thicknesses) =>
      offers(
        profile,
        table("depth vs", [...thicknesses, 0].map((km, i) => [km, 3 + i / 4])),
        ({ vs }) => expect([vs.mean[0], vs.depth[1]]).toEqual([3, 2]),
        ({ vs }) => expect(vs.mean[0]).toBe(3 + thicknesses.length / 4),
      ).then(() => {})));

  test("a perturbation as Vs in the mantle", () =>
    holds(rising(0.02, 0.02, 3), (values) =>
      offers(
        profile,
        table("depth(km) vs", values.map((value, i) => [50 + 25 * i, value])),
        ({ dvs, vs }) => expect([round(dvs.mean), vs]).toEqual([values, undefined]),
        ({ vs }) => expect(round(vs.depth)[0]).toBe(0.05),
        ({ vs }) => expect(round(vs.mean)).toEqual(values),
      ).then(() => {})));
});
