/** Adds days to one sub-stack of a block of pairs. Each pair's sums lie with the list of their days, so none counts twice. */
import { closeSync, openSync, readSync } from "node:fs";
import {
  type Block,
  correlateBlock,
  type PairDays,
  type SpectraSource,
} from "../../observations/noise/products.ts";
import { type Member, pairKey, readSums, spectraFile, writeSums } from "./state.ts";
import type { Step } from "./step.ts";

export interface Order extends Pick<Block, "layout"> {
  folder: string;
  file: string;
  /** `days` are those whose spectra are ready. */
  stations: (Pick<Member, "id" | "components"> & { days: number[] })[];
  pairs: [first: number, second: number][];
}

export interface Input extends Block {
  /** By station and day, when the job travels. */
  spectra: SpectraSource | Map<number, Float32Array>[];
}

type Result = (PairDays & { sums: Float32Array })[];

export const pairBlock: Step<Order, Input, Result, void> = {
  gather({ layout, folder, file, stations, pairs: all }, travels) {
    const stacked = readSums(file), components = stations.map(({ components }) => components);
    const pairs = all.map(([first, second]) => {
      const a = stations[first]!, b = stations[second]!, done = stacked.get(pairKey(a, b))?.days ?? [];
      return { first, second, days: a.days.filter((day) => b.days.includes(day) && !done.includes(day)) };
    }).filter(({ days }) => days.length > 0);
    const read: SpectraSource = (station, day, into) => {
      const name = spectraFile(folder, stations[station]!, day), handle = openSync(name, "r");
      try {
        const bytes = new Uint8Array(into.buffer, into.byteOffset, into.byteLength);
        if (readSync(handle, bytes) < bytes.length) throw new Error(`${name} is cut short`);
      } finally {
        closeSync(handle);
      }
    };
    if (!travels) return { layout, components, pairs, spectra: read };
    const spectra = stations.map(() => new Map<number, Float32Array>());
    for (const { first, second, days } of pairs) {
      for (const station of [first, second]) {
        for (const day of days.filter((day) => !spectra[station]!.has(day))) {
          const values = new Float32Array(2 * layout.bins * components[station]!);
          read(station, day, values);
          spectra[station]!.set(day, values);
        }
      }
    }
    return { layout, components, pairs, spectra };
  },

  compute({ spectra, ...block }) {
    const source: SpectraSource = Array.isArray(spectra)
      ? (station, day, into) => into.set(spectra[station]!.get(day)!)
      : spectra;
    return correlateBlock(block, source).map((sums, p) => ({ ...block.pairs[p]!, sums }));
  },

  keep({ file, stations }, result) {
    if (result.length === 0) return;
    const stacked = readSums(file);
    for (const { first, second, days, sums } of result) {
      const key = pairKey(stations[first]!, stations[second]!), before = stacked.get(key);
      if (before) { for (let i = 0; i < sums.length; i++) sums[i]! += before.sums[i]!; }
      stacked.set(key, { days: [...before?.days ?? [], ...days], sums });
    }
    writeSums(file, stacked);
  },
};
