/**
 * Spline posteriors packed small enough to ship: a Brotli stream of a line of JSON, then a byte for each draw of each
 * parameter that varies. The byte counts even steps from the least of that station's draws to the greatest.
 */
import { Buffer } from "node:buffer";
import { brotliCompressSync, brotliDecompressSync, constants } from "node:zlib";
import { extent } from "d3-array";
import type { SplineStation } from "./spline-station.ts";

const STEPS = 255;

export interface Bundle {
  title: string;
  credit: string;
  stations: SplineStation[];
}

type Outline = Omit<SplineStation, "parameters"> & {
  draws: number;
  spans: Record<string, [least: number, greatest: number]>;
};

export function packBundle({ stations, ...about }: Bundle): Uint8Array {
  const columns: Uint8Array[] = [];
  const outlines = stations.map(({ parameters, ...station }): Outline => {
    const spans = Object.entries(parameters).map(([name, values]) => {
      if (!values.every(Number.isFinite)) throw new Error("A bundle cannot hold a gap.");
      const [least, greatest] = (extent(values) as number[]).map((end) => Number(end.toPrecision(6))) as [
        number,
        number,
      ];
      if (greatest > least) {
        const steps = Uint8ClampedArray.from(values, (value) => STEPS * (value - least) / (greatest - least));
        columns.push(new Uint8Array(steps.buffer));
      }
      return [name, [least, greatest]];
    });
    return { ...station, draws: Object.values(parameters)[0]!.length, spans: Object.fromEntries(spans) };
  });
  const header = Buffer.from(`${JSON.stringify({ ...about, outlines })}\n`);
  return brotliCompressSync(Buffer.concat([header, ...columns]), {
    params: { [constants.BROTLI_PARAM_QUALITY]: 10 },
  });
}

export function unpackBundle(packed: Uint8Array): Bundle {
  const bytes = brotliDecompressSync(packed);
  let at = bytes.indexOf(10) + 1;
  const { outlines, ...about } = JSON.parse(bytes.toString("utf8", 0, at));
  const stations = (outlines as Outline[]).map(({ draws, spans, ...station }): SplineStation => ({
    ...station,
    parameters: Object.fromEntries(
      Object.entries(spans).map(([name, [least, greatest]]) => {
        const values = Array<number>(draws).fill(least);
        for (let i = 0; greatest > least && i < draws; i++) {
          values[i]! += bytes[at++]! / STEPS * (greatest - least);
        }
        return [name, values];
      }),
    ),
  }));
  return { ...about, stations };
}
