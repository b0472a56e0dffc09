import { createHash } from "node:crypto";
import { range, sum } from "d3-array";
import { LRUCache } from "lru-cache";
import { maskWater } from "../posterior/mask-water.ts";
import type { Posterior } from "../posterior/posterior.ts";
import { type StationRecord, type StationSummary, summarise } from "../posterior/summary.ts";
import type { GridModel } from "../volume/grid-model.ts";
import type { Database } from "./database.ts";
import {
  compressPosterior,
  decodePosterior,
  decompressPosterior,
  encodePieces,
  encodePosterior,
} from "./posterior-codec.ts";
import { POSTERIOR_PARTS } from "./schema.ts";
import { compress, decompress } from "./zstd.ts";

const CACHE_BYTES = 64 << 20;
/** SQLite makes two copies of a value that it writes, so a grid larger than this is stored in parts of this size. */
const PART_BYTES = 8 << 20;

/** A posterior ready to be stored. Preparing it is the slow part, and needs no lock. */
export interface PackedPosterior {
  hash: string;
  /** With `byteLength`, `data` is only the start of that many bytes, and `posterior_parts` has the rest. */
  summary: StationSummary & { byteLength?: number };
  data: Uint8Array;
  /** What follows `data`. It is compressed as it is stored, so that it is never held twice. */
  rest?: Uint8Array[];
}

export function packPosterior(posterior: Posterior, units: Record<string, string>): PackedPosterior {
  const bytes = encodePosterior(posterior);
  const summary = summarise(maskWater(posterior, units));
  // The summary depends on the units, which say whether a zero is water.
  const hash = createHash("sha256").update(bytes).update(JSON.stringify(summary)).digest("hex").slice(0, 32);
  return { hash, summary, data: compressPosterior(bytes) };
}

/** A published grid is kept as the one row of its model, under an id that no station can have. */
export const GRID_ID = "";

/** For a grid in parts, `held` is the grid as it would be read back, on the arrays that were given. */
export function packGrid(grid: GridModel): PackedPosterior & { held?: GridModel } {
  const [head, ...rest] = encodePieces(grid);
  const parts = [head, ...rest.flatMap(inParts)];
  const hash = parts.reduce((hash, part) => hash.update(part), createHash("sha256")).digest("hex").slice(
    0,
    32,
  );
  const byteLength = sum(parts, ({ length }) => length);
  const summary = { id: GRID_ID, lon: 0, lat: 0, draws: 0, profiles: {}, surfaces: {} };
  if (byteLength <= PART_BYTES) return { hash, summary, data: compress(encodePosterior(grid)) };
  return {
    hash,
    summary: { ...summary, byteLength },
    data: compress(head),
    rest: parts.slice(1),
    held: decodePosterior<GridModel>(head, rest),
  };
}

function inParts(bytes: Uint8Array): Uint8Array[] {
  return range(0, bytes.length, PART_BYTES).map((at) => bytes.subarray(at, at + PART_BYTES));
}

/** The posteriors of all models, each stored once under the hash of its contents. */
export class Posteriors {
  readonly #loaded = new LRUCache<string, Posterior>({ maxSize: CACHE_BYTES, sizeCalculation: () => 1 });

  constructor(private readonly database: Database, private readonly beforePut?: () => void) {}

  /** Gives its row. */
  put({ hash, summary, data, rest }: PackedPosterior): number {
    const { database } = this;
    this.beforePut?.();
    const sql = "INSERT INTO posteriors (hash, summary, data) VALUES (?, ?, ?) ON CONFLICT DO NOTHING";
    const isNew = database.run(sql, hash, JSON.stringify(summary), data) > 0;
    const { id } = database.get<{ id: number }>("SELECT id FROM posteriors WHERE hash = ?", hash)!;
    if (!isNew || !rest) return id;
    database.run(POSTERIOR_PARTS);
    for (const [number, part] of rest.entries()) {
      database.run("INSERT INTO posterior_parts VALUES (?, ?, ?)", id, number, compress(part));
    }
    return id;
  }

  /** Those that a model's next build will use, by station id. */
  ofModel(model: string, units: Record<string, string>): StationRecord[] {
    return this.#records("stations s ON s.posterior = p.id WHERE s.model = ?", model, units);
  }

  ofVersion(row: number, units: Record<string, string>): StationRecord[] {
    return this.#records("version_stations s ON s.posterior = p.id WHERE s.version = ?", row, units);
  }

  /** The hash of the grid that a model's next build will use. */
  gridOf(model: string): string | undefined {
    const sql =
      "SELECT hash FROM posteriors p JOIN stations s ON s.posterior = p.id WHERE s.model = ? AND s.id = ?";
    return this.database.get<{ hash: string }>(sql, model, GRID_ID)?.hash;
  }

  /** As it was imported, with its water. */
  read<T extends Posterior | GridModel = Posterior>(hash: string): { posterior: T; byteLength: number } {
    const row = this.database.get<{ data: Uint8Array; byteLength: number | null }>(
      "SELECT data, json_extract(summary, '$.byteLength') AS byteLength FROM posteriors WHERE hash = ?",
      hash,
    );
    if (!row) throw new Error(`posterior ${hash} is no longer in the data directory`);
    const start = decompressPosterior(row.data);
    const bytes = row.byteLength === null ? start : this.#withParts(hash, start, row.byteLength);
    return { posterior: decodePosterior<T>(bytes), byteLength: bytes.length };
  }

  /** Of the given rows, or of all, removes those that no model and no version holds. */
  sweep(rows?: readonly number[]): void {
    const sql =
      `DELETE FROM posteriors WHERE NOT EXISTS (SELECT 1 FROM stations WHERE posterior = posteriors.id)
      AND NOT EXISTS (SELECT 1 FROM version_stations WHERE posterior = posteriors.id)`;
    if (!rows) this.database.run(sql);
    else for (const row of rows) this.database.run(`${sql} AND id = ?`, row);
  }

  #withParts(hash: string, start: Uint8Array, byteLength: number): Uint8Array {
    const sql =
      "SELECT s.data FROM posterior_parts s JOIN posteriors p ON p.id = s.posterior WHERE hash = ? AND number = ?";
    const bytes = new Uint8Array(byteLength);
    bytes.set(start);
    // zlib keeps each input until the event loop turns, so all the parts pass through one.
    const input = new Uint8Array(2 * PART_BYTES);
    for (let number = 0, at = start.length; at < byteLength; number++) {
      const row = this.database.get<{ data: Uint8Array }>(sql, hash, number);
      if (!row) throw new Error(`part ${number} of grid ${hash} is no longer in the data directory`);
      input.set(row.data);
      const part = decompress(input.subarray(0, row.data.length), Math.min(PART_BYTES, byteLength - at));
      bytes.set(part, at);
      at += part.length;
    }
    return bytes;
  }

  #records(join: string, owner: string | number, units: Record<string, string>): StationRecord[] {
    const rows = this.database.all<{ hash: string; summary: string }>(
      `SELECT p.hash, p.summary FROM posteriors p JOIN ${join}`,
      owner,
    );
    return rows
      .map(({ hash, summary }): StationRecord => ({
        ...JSON.parse(summary),
        hash,
        load: () => this.#load(hash, units),
      }))
      .filter(({ id }) => id !== GRID_ID)
      .sort((a, b) => a.id < b.id ? -1 : 1);
  }

  #load(hash: string, units: Record<string, string>): Posterior {
    const key = `${hash} ${units.vs} ${units.vsv} ${units.vsh}`;
    let posterior = this.#loaded.get(key);
    if (!posterior) {
      const stored = this.read(hash);
      posterior = maskWater(stored.posterior, units);
      this.#loaded.set(key, posterior, { size: 2000 + stored.byteLength });
    }
    return posterior;
  }
}
