/**
 * Station posteriors packed small enough to ship: a Brotli stream of a line of JSON, then variable-length integers.
 * Depths are rounded to 10 m and values to 0.002, far inside any posterior's width, and each is stored as its
 * departure from the line through the two points before it.
 */
import { Buffer } from "node:buffer";
import { brotliCompressSync, brotliDecompressSync } from "node:zlib";
import type { Posterior, ProfileDraws, StationSet } from "../../posterior/posterior.ts";

const PER_KM = 100;
const PER_UNIT = 500;

type Outline = Omit<Posterior, "profiles" | "surfaces"> & {
  draws: number;
  profiles: string[];
  surfaces: string[];
};

/** Every profile and surface must be unweighted draws, with no gaps. */
export function packBundle({ stations, ...about }: StationSet): Uint8Array {
  const [depths, values]: [number[], number[]] = [[], []];
  const outlines = stations.map(({ profiles, surfaces, ...station }): Outline => {
    let draws = 0;
    for (const { offsets, depth, value } of Object.values(profiles) as ProfileDraws[]) {
      draws = offsets.length - 1;
      for (let draw = 0; draw < draws; draw++) {
        const [from, to] = [offsets[draw]!, offsets[draw + 1]!];
        put(depths, to - from);
        putCurve(depths, depth.subarray(from, to), PER_KM);
        putCurve(values, value.subarray(from, to), PER_UNIT);
      }
    }
    for (const surface of Object.values(surfaces) as { value: Float32Array }[]) {
      for (const km of surface.value) put(values, Math.round(km * PER_KM));
    }
    return { ...station, draws, profiles: Object.keys(profiles), surfaces: Object.keys(surfaces) };
  });
  const header = JSON.stringify({ ...about, outlines, depthBytes: depths.length });
  return brotliCompressSync(
    Buffer.concat([Buffer.from(`${header}\n`), Buffer.from(depths), Buffer.from(values)]),
  );
}

export function unpackBundle(packed: Uint8Array): StationSet {
  const bytes = brotliDecompressSync(packed);
  const start = bytes.indexOf(10) + 1;
  const { outlines, depthBytes, ...about } = JSON.parse(bytes.toString("utf8", 0, start));
  const [depths, values] = [reader(bytes, start), reader(bytes, start + depthBytes)];
  const stations = (outlines as Outline[]).map(({ draws, profiles, surfaces, ...station }): Posterior => ({
    ...station,
    profiles: Object.fromEntries(profiles.map((name) => {
      const [offsets, depth, value]: [number[], number[], number[]] = [[0], [], []];
      for (let draw = 0; draw < draws; draw++) {
        const count = depths();
        getCurve(depths, count, PER_KM, depth);
        getCurve(values, count, PER_UNIT, value);
        offsets.push(depth.length);
      }
      return [name, {
        kind: "draws",
        offsets: Uint32Array.from(offsets),
        depth: Float32Array.from(depth),
        value: Float32Array.from(value),
      }];
    })),
    surfaces: Object.fromEntries(
      surfaces.map((
        name,
      ) => [name, { kind: "draws", value: Float32Array.from({ length: draws }, () => values() / PER_KM) }]),
    ),
  }));
  return { ...about, stations };
}

/** Zigzag, then seven bits a byte. */
function put(bytes: number[], integer: number): void {
  if (!Number.isInteger(integer)) throw new Error("A bundle cannot hold a gap.");
  let rest = integer << 1 ^ integer >> 31;
  for (; rest > 127; rest >>>= 7) bytes.push(rest & 127 | 128);
  bytes.push(rest);
}

function reader(bytes: Uint8Array, at: number): () => number {
  return () => {
    let zigzag = 0;
    for (let shift = 0, byte = 128; byte > 127; shift += 7) zigzag |= ((byte = bytes[at++]!) & 127) << shift;
    return zigzag >>> 1 ^ -(zigzag & 1);
  };
}

function putCurve(bytes: number[], curve: Float32Array, scale: number): void {
  let [last, step] = [0, 0];
  for (const point of curve) {
    const next = Math.round(point * scale) - last;
    put(bytes, next - step);
    last += step = next;
  }
}

function getCurve(next: () => number, count: number, scale: number, into: number[]): void {
  for (let i = 0, last = 0, step = 0; i < count; i++) into.push((last += step += next()) / scale);
}
