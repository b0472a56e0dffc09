/** Synthetic noise that travels north along a meridian, as SAC files. */
import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { writeSac } from "../../../src/formats/waveforms/sac.ts";
import { FOURIER } from "../../../src/numerics/fourier.ts";
import { Random } from "../../../src/numerics/random.ts";

const SIZE = 2 ** 17, BINS = SIZE / 4;

/** Seconds for a degree. */
export const SLOWNESS = { rayleigh: 40, love: 30 };

function wave(key, delay, rate) {
  const random = new Random(1, key), re = new Float32Array(BINS), im = new Float32Array(BINS);
  for (let k = 1; k < BINS; k++) {
    const phase = 2 * Math.PI * (random.uniform() - k * delay / SIZE);
    re[k] = Math.cos(phase), im[k] = Math.sin(phase);
  }
  return FOURIER.inverseReal({ re, im }, SIZE * rate).subarray(0, 86400 * rate);
}

/** The north component is `hv` times the vertical. `channels` gives each one's azimuth, or "up" or "down". */
export function writeDay(folder, day, station) {
  const { name, lat, hv = 1, rate = 1, late = 0, channels = { LHZ: "up" }, spoil, isPlaced = true } = station;
  const up = wave(`rayleigh ${day}`, lat * SLOWNESS.rayleigh - late, rate);
  const east = Object.keys(channels).length > 1 && wave(`love ${day}`, lat * SLOWNESS.love - late, rate);
  mkdirSync(folder, { recursive: true });
  for (const [kcmpnm, axis] of Object.entries(channels)) {
    const values = new Float64Array(up.length), cmpinc = { up: 0, down: 180 }[axis] ?? 90;
    const [ofUp, ofEast] = cmpinc === 90
      ? [hv * Math.cos(axis * Math.PI / 180), Math.sin(axis * Math.PI / 180)]
      : [cmpinc ? -1 : 1, 0];
    for (let i = 0; i < up.length; i++) values[i] = ofUp * up[i] + (ofEast && ofEast * east[i]);
    const header = {
      ...{
        knetwk: "SY",
        kstnm: name,
        kcmpnm,
        cmpinc,
        cmpaz: cmpinc === 90 ? axis : 0,
        delta: 1 / rate,
        b: late,
      },
      ...{ nzyear: 2020, nzjday: day, nzhour: 0, nzmin: 0, nzsec: 0, nzmsec: 0 },
      ...isPlaced && { stla: lat, stlo: 10 },
    };
    const sac = writeSac({ header, values: spoil?.(values) ?? values, byteOrder: "little" });
    writeFileSync(join(folder, `${name}.${kcmpnm}.${day}.sac`), sac);
  }
}
