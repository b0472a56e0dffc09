/** Synthetic traces, and SAC files of them that are written without the code under test. */
import { Random } from "../../../src/numerics/random.ts";

export const pulse = (time, at = 0, a = 2.5) => Math.exp(-((a * (time - at)) ** 2));

export function trace(shape, more = {}) {
  const { start = -5, step = 0.05, length = Math.round(35 / step) } = more;
  const values = Float64Array.from({ length }, (_, i) => shape(start + i * step));
  return {
    name: "synthetic",
    rayParameter: 0.06,
    gaussian: 2.5,
    backAzimuth: 0,
    ...more,
    start,
    step,
    values,
  };
}

/** Smooth noise, with a standard deviation near `sd`. */
export function noise(key, sd) {
  const random = new Random(1, key);
  const waves = Array.from({ length: 20 }, () => [random.normal(0, 2.5), random.uniform(0, 2 * Math.PI)]);
  return (time) =>
    sd * Math.sqrt(0.1) * waves.reduce((sum, [rate, phase]) => sum + Math.cos(rate * time + phase), 0);
}

/** `floats` are by word, and `texts` by byte, as in the SAC manual. */
export function sacBytes({ start, step, values }, floats, texts, little = true) {
  const bytes = Buffer.alloc(632 + 4 * values.length, " "),
    view = new DataView(bytes.buffer, bytes.byteOffset);
  const [words, integers] = [{ 0: step, 5: start, ...floats }, { 76: 6, 79: values.length, 85: 1, 105: 1 }];
  for (let i = 0; i < 70; i++) view.setFloat32(4 * i, words[i] ?? -12345, little);
  for (let i = 70; i < 110; i++) view.setInt32(4 * i, integers[i] ?? -12345, little);
  for (const [at, text] of Object.entries(texts)) bytes.write(text, Number(at));
  values.forEach((value, i) => view.setFloat32(632 + 4 * i, value, little));
  return bytes;
}

const area = (series) => ({ ...series, values: series.values.map((v) => v * 2.5 / Math.sqrt(Math.PI)) });

export const PROGRAMS = {
  ears: (t, component = "ITR") =>
    sacBytes(area(t), {
      5: 700 + t.start,
      8: 700,
      40: t.fit ?? 90,
      41: 2.5,
      42: t.rayParameter,
      52: t.backAzimuth,
    }, {
      576: "% match gwidth  rayparam",
      600: component,
      440: t.station ?? "",
    }, false),
  cps: (t) =>
    sacBytes(area(t), { 8: 3, 40: 2.5, 44: t.rayParameter, 45: 95, 52: t.backAzimuth }, { 576: "Rftn" }),
  seispy: (t) =>
    sacBytes(area(t), { 40: t.rayParameter, 41: 2.5, 52: t.backAzimuth }, { 576: "Ray ParaG factor" }),
  rf: (t) =>
    sacBytes(t, { 5: 0, 8: -t.start, 40: 20, 41: t.rayParameter * 111.195, 52: t.backAzimuth }, {
      576: "rf      P",
      600: "BHR",
    }),
};
