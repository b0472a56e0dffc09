import { NotFoundError } from "../errors.ts";
import type { VersionSummary } from "../query/history-answers.ts";
import type { Manifest } from "../query/model-source.ts";
import type { Database } from "./database.ts";
import type { Posteriors } from "./posteriors.ts";

/** Names a version, published or not. */
export interface VersionKey {
  row: number;
  model: string;
  number: number;
  /** Of everything that went into it. */
  digest: string;
}

export function versionName({ number, digest }: Pick<VersionKey, "number" | "digest">): string {
  return `${number}-${digest.slice(0, 8)}`;
}

export function removedVersion(key: VersionKey): NotFoundError {
  return new NotFoundError(`${key.model}@${versionName(key)} has been removed`, { parameter: "model" });
}

const KEYS =
  "SELECT v.id AS row, m.id AS model, number, digest FROM versions v JOIN models m ON m.id = v.model";

/** The versions of all models. */
export class History {
  constructor(private readonly database: Database, private readonly posteriors: Posteriors) {}

  current(model: string): VersionKey | undefined {
    return this.database.get(`${KEYS} WHERE m.id = ? AND v.number = m.current`, model);
  }

  /** A published version, by `3-a1b2c3d4` or `3`. */
  get(model: string, version: string): VersionKey {
    const number = Number(/^\d{1,9}(?=-|$)/.exec(version)?.[0] ?? -1);
    const sql = `${KEYS} WHERE m.id = ? AND v.number = ? AND manifest IS NOT NULL`;
    const key = this.database.get<VersionKey>(sql, model, number);
    if (key && (!version.includes("-") || version === versionName(key))) return key;
    throw new NotFoundError(`${model} has no version ${JSON.stringify(version)}`, { parameter: "model" });
  }

  /** Newest first, with those that a build has not finished. */
  keys(model: string): VersionKey[] {
    return this.database.all(`${KEYS} WHERE m.id = ? ORDER BY number DESC`, model);
  }

  has({ row, digest }: VersionKey): boolean {
    return this.database.get("SELECT 1 FROM versions WHERE id = ? AND digest = ?", row, digest) !== undefined;
  }

  manifest(key: VersionKey): Manifest {
    const sql = "SELECT manifest FROM versions WHERE id = ?";
    const found = this.database.get<{ manifest: string }>(sql, key.row);
    if (!found) throw removedVersion(key);
    return JSON.parse(found.manifest);
  }

  /** Published versions, newest first. */
  list(model: string): VersionSummary[] {
    type Row = Pick<VersionKey, "number" | "digest"> & { current: number; pinned: number; brief: string };
    const rows = this.database.all<Row>(
      `SELECT number, digest, pinned, number = current AS current, json_remove(manifest, '$.plan') AS brief
       FROM versions v JOIN models m ON m.id = v.model WHERE m.id = ? AND manifest IS NOT NULL ORDER BY number DESC`,
      model,
    );
    return rows.map((row) => {
      const { createdAt, stationCount, settings, software }: Manifest = JSON.parse(row.brief);
      const [current, pinned] = [row.current === 1, row.pinned === 1];
      return { version: versionName(row), createdAt, current, pinned, stationCount, settings, software };
    });
  }

  /** Starts the next version from the model's present stations, which it keeps from being removed. */
  begin(model: string, digest: string): VersionKey {
    const { database } = this;
    return database.transaction(() => {
      const { row, number } = database.get<{ row: number; number: number }>(
        `INSERT INTO versions (model, number, digest) SELECT id, last_number + 1, ? FROM models WHERE id = ?
         RETURNING id AS row, number`,
        digest,
        model,
      )!;
      database.run(
        "INSERT INTO version_stations SELECT ?, posterior FROM stations WHERE model = ?",
        row,
        model,
      );
      return { row, model, number, digest };
    });
  }

  /** From this moment readers get the new version. Its files must be on the disk already. */
  publish({ row, model, number }: VersionKey, manifest: Manifest): void {
    this.database.transaction(() => {
      this.database.run("UPDATE versions SET manifest = ? WHERE id = ?", JSON.stringify(manifest), row);
      this.database.run("UPDATE models SET current = ?, last_number = ? WHERE id = ?", number, number, model);
    });
  }

  /** Only the holder of the model's lock may call this: any such version is then the remains of a failed build. */
  dropUnpublished(model: string): void {
    this.drop(this.database.all(`${KEYS} WHERE m.id = ? AND manifest IS NULL`, model));
  }

  /** Forgets versions, and the posteriors that only they held. The caller holds the model's lock. */
  drop(keys: readonly VersionKey[]): void {
    if (keys.length === 0) return;
    this.database.transaction(() => {
      for (const { row } of keys) this.database.run("DELETE FROM versions WHERE id = ?", row);
      this.posteriors.sweep();
    });
  }

  /** Serves a version that was published before. */
  makeCurrent({ model, number }: VersionKey): void {
    this.database.run("UPDATE models SET current = ? WHERE id = ?", number, model);
  }

  setPinned(key: VersionKey, pinned: boolean): void {
    const sql = "UPDATE versions SET pinned = ? WHERE id = ?";
    if (this.database.run(sql, Number(pinned), key.row) === 0) throw removedVersion(key);
  }

  report<T>({ row }: VersionKey, name: string): T | undefined {
    const found = this.database.get<{ body: string }>(
      "SELECT body FROM reports WHERE version = ? AND name = ?",
      row,
      name,
    );
    return found && JSON.parse(found.body);
  }

  keepReport({ row }: VersionKey, name: string, report: unknown): void {
    if (this.database.readOnly) return;
    const sql = "INSERT OR REPLACE INTO reports SELECT id, ?, ? FROM versions WHERE id = ?";
    this.database.run(sql, name, JSON.stringify(report), row);
  }
}
