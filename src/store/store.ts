import { readdir } from "node:fs/promises";
import { join, resolve } from "node:path";
import { LRUCache } from "lru-cache";
import { InputError, NotFoundError } from "../errors.ts";
import type { VersionSummary } from "../query/history-answers.ts";
import { Database } from "./database.ts";
import { disk } from "./disk.ts";
import { checkFormat, raiseFormat } from "./format.ts";
import { History, type VersionKey, versionName } from "./history.ts";
import type { ModelVersion } from "./model-version.ts";
import { Models } from "./models.ts";
import { Posteriors } from "./posteriors.ts";
import { RemovableVersion } from "./removable-version.ts";
import { ReplicaDatabase } from "./replica-database.ts";

export interface OpenOptions {
  /** Whether to start a data directory where there is none. */
  create?: boolean;
  readOnly?: boolean;
}

export const CATALOGUE = "lithoscope.db";

/** How long a reference resolves as it last did, which spares a busy server a query for each request. */
const RESOLVED_MS = 2;
/** Of one model. Each holds its stations and their neighbourhoods, so a server that rebuilds must let them go. */
const OPEN_VERSIONS = 3;

/** A data directory. Any number of processes on one machine may have it open. */
export class Store {
  readonly posteriors: Posteriors;
  readonly models: Models;
  readonly history: History;
  readonly #open = new LRUCache<number, ModelVersion>({ max: 32 });
  readonly #resolved = new Map<string, ModelVersion>();
  #resolvedAt = 0;
  #isRaised = false;

  static open(path: string, { create = false, readOnly = false }: OpenOptions = {}): Store {
    const directory = resolve(path);
    try {
      checkFormat(path, create && !readOnly);
      const catalogue = join(directory, CATALOGUE);
      return new Store(directory, readOnly ? new ReplicaDatabase(catalogue) : new Database(catalogue));
    } catch (error) {
      if (error instanceof InputError) throw error;
      throw new InputError(`cannot open the data directory ${path}: ${(error as Error).message}`);
    }
  }

  private constructor(readonly directory: string, readonly database: Database) {
    this.posteriors = new Posteriors(database, () => this.raiseFormat());
    this.models = new Models(database, this.posteriors);
    this.history = new History(database, this.posteriors);
    // The first read opens the write-ahead log, by which a backup knows not to replace this catalogue.
    database.get("SELECT 1 FROM models");
  }

  close(): void {
    this.database.close();
  }

  /** Call it before storing a posterior or a volume. A directory that is only read stays open to older releases. */
  raiseFormat(): void {
    if (!this.#isRaised && !this.database.readOnly) raiseFormat(this.directory);
    this.#isRaised = true;
  }

  /** The models that have a version to serve. */
  modelIds(): string[] {
    const sql = "SELECT id FROM models WHERE current IS NOT NULL ORDER BY id";
    return this.database.all<{ id: string }>(sql).map(({ id }) => id);
  }

  /** By `id`, `id@3-a1b2c3d4` or `id@3`. It sees what other processes have published. */
  model(ref: string): ModelVersion {
    const now = performance.now();
    if (now - this.#resolvedAt > RESOLVED_MS) {
      this.#resolved.clear();
      this.#resolvedAt = now;
    }
    let model = this.#resolved.get(ref);
    if (!model) this.#resolved.set(ref, model = this.version(this.#find(ref)));
    return model;
  }

  version(key: VersionKey): ModelVersion {
    let model = this.#open.get(key.row);
    if (model?.key.digest !== key.digest) {
      model = new RemovableVersion(key, this.stem(key), this.history, this.posteriors);
      this.#open.set(key.row, model);
      const siblings = [...this.#open.values()].filter(({ id }) => id === key.model);
      for (const stale of siblings.slice(OPEN_VERSIONS)) this.#open.delete(stale.key.row);
    }
    return model;
  }

  versions(id: string): VersionSummary[] {
    return this.history.list(id);
  }

  /** Call it after changing what a reference means, so that the very next request sees the change. */
  refresh(): void {
    this.#resolved.clear();
  }

  /** The path of a version's files, without their extensions. */
  stem(key: VersionKey): string {
    return join(this.#folder(key.model), versionName(key));
  }

  /**
   * Runs `work` as the only one, in any process, that changes the model's versions. The system frees the lock of a
   * process that dies, and whatever that process left half-written is removed first.
   */
  async withLock<T>(id: string, work: () => T | Promise<T>): Promise<T> {
    if (this.database.readOnly) throw new InputError("the data directory is open for reading only");
    const locks = join(this.directory, "locks");
    await disk.makeFolder(locks);
    using lock = await Deno.open(join(locks, id.toLowerCase()), { write: true, create: true });
    await lock.lock(true);
    await this.removeRemains(id);
    return await work();
  }

  /** Removes unpublished versions, and files that no version owns. The caller holds the model's lock. */
  async removeRemains(id: string): Promise<void> {
    await this.database.whenFree(() => this.history.dropUnpublished(id));
    const owned = new Set(this.history.keys(id).map(versionName));
    const folder = this.#folder(id);
    if (!this.models.find(id)) return await disk.remove(folder);
    for (const name of await readdir(folder).catch(() => [])) {
      const version = /^(\d+-[0-9a-f]{8})\.(zarr|nodes|fits)$/.exec(name)?.[1];
      if (version && !owned.has(version)) await disk.remove(join(folder, name));
    }
  }

  #folder(id: string): string {
    return join(this.directory, "volumes", id.toLowerCase());
  }

  #find(ref: string): VersionKey {
    const at = ref.indexOf("@");
    if (at >= 0) return this.history.get(this.models.get(ref.slice(0, at)).id, ref.slice(at + 1));
    const current = this.history.current(ref);
    if (current) return current;
    const { id } = this.models.get(ref);
    throw new NotFoundError(`${id} has no version yet. Build one with "lithoscope build ${id}"`, {
      parameter: "model",
    });
  }
}
