import { existsSync } from "node:fs";
import { readdir, readFile, realpath, rename } from "node:fs/promises";
import { join, relative, resolve, sep } from "node:path";
import { InputError } from "../../errors.ts";
import { catalogueState, snapshotCatalogue } from "../../store/catalogue-snapshot.ts";
import { type CopyCounts, copyVersions, flushFile } from "../../store/copy-versions.ts";
import { disk } from "../../store/disk.ts";
import { checkFormat } from "../../store/format.ts";
import { type VersionKey, versionName } from "../../store/history.ts";
import { CATALOGUE, type Store } from "../../store/store.ts";

export interface BackupResult {
  directory: string;
  versions: number;
  /** What the target did not hold already. */
  copied: CopyCounts;
}

/** Marks a folder as a backup, which a later one may overwrite. */
interface Receipt {
  source: string;
  /** Of the catalogues that a backup may have left here. Any other holds work that exists nowhere else. */
  states: string[];
}

const RECEIPT = "backup.json";
const LOCK = "backup.lock";
const ATTEMPTS = 5;

/** A consistent copy, made without holding up builds or requests. At every moment the target is whole, old or new. */
export async function backUp(store: Store, path: string): Promise<BackupResult> {
  const target = resolve(path);
  const source = await realpath(store.directory);
  if ((target + sep).startsWith(store.directory + sep)) refuse(target, "is inside the data directory");
  await disk.makeFolder(target);
  const names = (await readdir(target)).filter((name) =>
    !/^(lost\+found|backup\.(lock|json\.draft))$/.test(name)
  );
  if (names.length > 0 && !names.includes(RECEIPT)) refuse(target, "is not empty, and is not a backup");
  using lock = await Deno.open(join(target, LOCK), { write: true, create: true });
  await lock.lock(true);
  const states = await checkTarget(target, source);
  const writeReceipt = (receipt: Receipt): Promise<void> =>
    replace(join(target, RECEIPT), JSON.stringify(receipt));
  await writeReceipt({ source, states });

  const draft = join(target, `${CATALOGUE}.draft`);
  const copied = { versions: 0, bytes: 0 };
  const keys = await copySnapshot(store, target, draft, copied);
  await writeReceipt({ source, states: [...states, catalogueState(draft)] });
  await replace(join(target, "format.json"), await readFile(join(source, "format.json")));
  await flushFile(draft);
  await disk.syncFolder(target);
  await checkTarget(target, source);
  await rename(draft, join(target, CATALOGUE));
  await disk.syncFolder(target);
  await removeOthers(target, keys);
  return { directory: target, versions: keys.length, copied };
}

/** Gives the state of the catalogue that is there, if one is. */
async function checkTarget(target: string, source: string): Promise<string[]> {
  if (!existsSync(join(target, RECEIPT))) return [];
  const receipt: Receipt = JSON.parse(await readFile(join(target, RECEIPT), "utf8"));
  if (receipt.source !== source) refuse(target, `is a backup of ${receipt.source}`);
  const catalogue = join(target, CATALOGUE);
  if (!existsSync(catalogue)) return [];
  checkFormat(target, false);
  const state = catalogueState(catalogue);
  if (!receipt.states.includes(state)) refuse(target, "has been changed since it was backed up");
  // SQLite would apply the old catalogue's log to the new one.
  if (existsSync(`${catalogue}-wal`)) refuse(target, "is open for writing. Serve a backup read-only");
  return [state];
}

/** Starts again when a version is pruned before it has been copied. */
async function copySnapshot(
  store: Store,
  target: string,
  draft: string,
  copied: CopyCounts,
): Promise<VersionKey[]> {
  const copyOf = (key: VersionKey): string => join(target, relative(store.directory, store.stem(key)));
  await disk.makeFolder(join(target, "volumes"));
  for (let attempt = 1; attempt <= ATTEMPTS; attempt++) {
    for (const ending of ["", "-wal", "-shm", "-journal"]) await disk.remove(draft + ending);
    const keys = await snapshotCatalogue(join(store.directory, CATALOGUE), draft);
    const fresh = keys.filter((key) => !existsSync(`${copyOf(key)}.zarr`));
    let failure: unknown;
    try {
      for (const own of Map.groupBy(keys, ({ model }) => model.toLowerCase()).values()) {
        await copyVersions(own.map((key) => [store.stem(key), copyOf(key)]), copied);
      }
      await disk.syncFolder(join(target, "volumes"));
    } catch (error) {
      failure = error;
    }
    // A version leaves the catalogue before its files go, so the copy of one that is still there is whole.
    const doubtful = fresh.filter((key) => !store.history.has(key));
    for (const key of doubtful) await disk.remove(`${copyOf(key)}.zarr`);
    if (!failure && doubtful.length === 0) return keys;
    if (keys.every((key) => store.history.has(key))) throw failure;
  }
  throw new InputError("versions were removed faster than they could be copied. Run the backup again");
}

async function removeOthers(target: string, keys: VersionKey[]): Promise<void> {
  const volumes = join(target, "volumes");
  for (const folder of await readdir(volumes)) {
    const owned = new Set(keys.filter(({ model }) => model.toLowerCase() === folder).map(versionName));
    const names = owned.size === 0 ? [""] : await readdir(join(volumes, folder));
    for (const name of names.filter((name) => !owned.has(name.replace(/\.\w+$/, "")))) {
      // Half removed under its own name, it would pass for a whole copy.
      const doomed = join(target, "removing");
      await disk.remove(doomed);
      await rename(join(volumes, folder, name), doomed);
      await disk.remove(doomed);
    }
  }
}

async function replace(path: string, content: string | Uint8Array): Promise<void> {
  await disk.remove(`${path}.draft`);
  await disk.write(`${path}.draft`, content);
  await rename(`${path}.draft`, path);
}

function refuse(target: string, reason: string): never {
  throw new InputError(`${reason}. Nothing was overwritten`, { file: target });
}
