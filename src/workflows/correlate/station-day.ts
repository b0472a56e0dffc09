/** A station's day, from its records to its whitened spectra. */
import { writeFileSync } from "node:fs";
import { LRUCache } from "lru-cache";
import { type IndexedChannel, loadSpan } from "../../formats/waveforms/archive.ts";
import type { Spectrum } from "../../numerics/plain-fourier.ts";
import { layoutOf, type NoiseSettings, recipeOf, WINDOW } from "../../observations/noise/recipe.ts";
import { type Fault, gapFault, screen, type Stretch } from "../../observations/noise/screen.ts";
import { filterFor, type Whitened, Whitener } from "../../observations/noise/whitener.ts";
import { responseSpectrum } from "../../observations/records/evaluate-response.ts";
import { DAY_SECONDS } from "../../observations/records/record.ts";
import type { InstrumentResponse } from "../../observations/records/response.ts";
import { fillSpan } from "../../observations/records/span.ts";
import type { Rejection } from "../../observations/rf/trace.ts";
import type { Step } from "./step.ts";

/** The channels of one sensor, and how they make up, north and east. */
export interface Sensor {
  channels: (Pick<IndexedChannel, "id" | "extents"> & { response?: InstrumentResponse })[];
  mix: number[][];
}

export interface Order extends Sensor {
  settings: NoiseSettings;
  maxGap: number;
  day: number;
  /** For the spectra. */
  file: string;
}

export interface Input extends Pick<Order, "settings" | "maxGap" | "mix"> {
  channels: {
    id: string;
    response?: InstrumentResponse;
    samples?: Float64Array;
    delay: number;
    gaps: Stretch[];
  }[];
  damaged: Rejection[];
}

type Result = (Whitened | Fault) & { damaged: Rejection[] };
export type Verdict = ({ levels: number[] } | Fault) & { damaged: Rejection[] };

/** Samples on each side that the filter against aliasing reaches. */
const FILTER_REACH = 40;

let current:
  | { key: string; whitener: Whitener; filters: LRUCache<string, Spectrum<Float32Array>> }
  | undefined;

function toolsFor(settings: NoiseSettings): NonNullable<typeof current> {
  const key = JSON.stringify(settings);
  if (current?.key === key) return current;
  return current = { key, whitener: new Whitener(recipeOf(settings)), filters: new LRUCache({ max: 6 }) };
}

export const stationDay: Step<Order, Input, Result, Verdict> = {
  gather({ settings, maxGap, day, mix, channels }) {
    const { step, count, margin } = layoutOf(settings),
      length = count + 2 * margin,
      damaged: Rejection[] = [];
    const start = day * DAY_SECONDS + WINDOW.start - WINDOW.margin, reach = FILTER_REACH * step;
    const loaded = channels.map(({ id, extents, response }) => {
      const segments = loadSpan({ id, extents }, start - reach, start + length * step + reach, damaged);
      const span = fillSpan(segments, start, length, 1 / step);
      return {
        id,
        response,
        samples: span?.samples,
        delay: span ? span.start - start : 0,
        gaps: span?.gaps ?? [],
      };
    });
    return { settings, maxGap, mix, channels: loaded, damaged };
  },

  compute({ settings, maxGap, mix, channels, damaged }) {
    const { whitener, filters } = toolsFor(settings), { recipe } = whitener;
    let muted: Stretch[] = [];
    for (const { id, samples, gaps } of channels) {
      const found = samples ? screen(samples, gaps, recipe, maxGap) : gapFault(1, maxGap)!;
      if (Array.isArray(found)) muted = muted.concat(found);
      else return { reason: found.reason, detail: found.detail ? `${id}: ${found.detail}` : id, damaged };
    }
    const days = channels.map(({ samples, delay, response }) => {
      const key = JSON.stringify(response ?? null), { size, step, firstBin, bins } = recipe;
      if (!filters.has(key)) {
        filters.set(
          key,
          filterFor(recipe, response && responseSpectrum(response, 1 / (size * step), firstBin + bins)),
        );
      }
      return { samples: samples!, delay, filter: filters.get(key)! };
    });
    const whitened = whitener.whiten(days, mix, muted);
    if (whitened.levels.every((level) => level > 0 && level < Infinity)) return { ...whitened, damaged };
    return { reason: "dead: a component holds nothing in the band", damaged };
  },

  keep({ file }, result) {
    if ("reason" in result) return result;
    const { spectra, levels, damaged } = result;
    writeFileSync(file, new Uint8Array(spectra.buffer, spectra.byteOffset, spectra.byteLength));
    return { levels: levels.map((level) => Number(level.toPrecision(3))), damaged };
  },
};
