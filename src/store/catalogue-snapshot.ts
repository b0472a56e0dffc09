import { createHash } from "node:crypto";
import { backup, DatabaseSync } from "node:sqlite";
import { DURABLE } from "./database.ts";
import type { VersionKey } from "./history.ts";

/** Copies a catalogue as it stands at one instant into one file, which a reader can open with no log beside it. */
export async function snapshotCatalogue(from: string, to: string): Promise<VersionKey[]> {
  const source = new DatabaseSync(from, { readOnly: true });
  try {
    source.exec("PRAGMA busy_timeout = 60000");
    // In one step: a copy in several starts again whenever another process writes.
    await backup(source, to, { rate: 2 ** 31 - 1 });
  } finally {
    source.close();
  }
  return withCatalogue(to, (copy) => {
    copy.exec(`${DURABLE}; PRAGMA journal_mode = DELETE`);
    const sql =
      "SELECT id AS row, model, number, digest FROM versions WHERE manifest IS NOT NULL ORDER BY id";
    return copy.prepare(sql).all() as unknown as VersionKey[];
  });
}

/** It changes with any import, build, removal, rollback or pin, and with nothing that a reader does. */
export function catalogueState(path: string): string {
  return withCatalogue(path, (catalogue) => {
    const rows = [
      "SELECT id, facts, current, revision FROM models ORDER BY id",
      "SELECT id, digest, pinned FROM versions WHERE manifest IS NOT NULL ORDER BY id",
    ].map((sql) => catalogue.prepare(sql).all());
    return createHash("sha256").update(JSON.stringify(rows)).digest("hex");
  });
}

function withCatalogue<T>(path: string, work: (catalogue: DatabaseSync) => T): T {
  const catalogue = new DatabaseSync(path);
  try {
    return work(catalogue);
  } finally {
    catalogue.close();
  }
}
