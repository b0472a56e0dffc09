/** Puts a run's stations on the queue, apart from those that are done or under way. */
import { deserialize } from "node:v8";
import { LRUCache } from "lru-cache";
import { InputError } from "../../errors.ts";
import type { StationProblem } from "../../inversion/problem.ts";
import { LIMITS } from "../../limits.ts";
import type { StationRecord } from "../../posterior/summary.ts";
import { checkModelId } from "../../store/models.ts";
import type { Store } from "../../store/store.ts";
import { type InvertInput, problemDigest } from "./invert-kind.ts";
import { Ledger } from "../../jobs/ledger.ts";
import type { Jobs } from "../../jobs/service.ts";

export interface SubmitOptions extends Omit<InvertInput, "problem"> {
  /** Inverts a station again even if its stored posterior came from the same problem. */
  force?: boolean;
}

export interface Submitted {
  model: string;
  /** The batches that hold the run's unfinished stations. A new one comes first. */
  batches: string[];
  /** Each unfinished station's job. */
  jobs: Map<string, string>;
  queued: number;
  /** Stations that an earlier run had queued. */
  attached: number;
  /** Stations that are stored already. */
  skipped: number;
}

/** Refuses a model that could not take the results, before any are computed. Gives its id as it is stored. */
export function checkTarget(store: Store, ref: string): string {
  checkModelId(ref);
  const { id = ref, facts } = store.models.find(ref) ?? {};
  if (!facts?.isGrid && facts?.depthDatum !== "sea-level") return id;
  const reason = facts.isGrid ? "is a published grid" : "counts depth from sea level";
  throw new InputError(`${id} ${reason}, so it takes no inversions. Use another name`, {
    parameter: "model",
  });
}

export function storedStations(store: Store, model: string): Map<string, StationRecord> {
  const units = store.models.find(model)?.facts.units ?? {};
  return new Map(store.posteriors.ofModel(model, units).map((station) => [station.id, station]));
}

export function submitInversions(
  store: Store,
  jobs: Pick<Jobs, "submitBatch" | "list">,
  ref: string,
  problems: readonly StationProblem[],
  { force, ...input }: SubmitOptions,
): Submitted {
  return store.database.transaction(() => {
    const model = checkTarget(store, ref);
    const stored = storedStations(store, model);
    const waiting = unfinished(store, model, new Set(problems.map(({ id }) => id)));
    const [batches, stationJobs] = [new Set<string>(), new Map<string, string>()];
    const fresh = problems.filter((problem) => {
      const [digest, earlier] = [problemDigest(problem), waiting.get(problem.id)];
      if (earlier?.digest === digest) {
        batches.add(earlier.batch);
        stationJobs.set(problem.id, earlier.job);
        return false;
      }
      // Left to run, it could end last and overwrite the answer to the newer problem.
      if (earlier) new Ledger(store.database).cancel(earlier.job);
      return force || stored.get(problem.id)?.inversion?.problem !== digest;
    });
    const attached = stationJobs.size;
    const counts = { queued: fresh.length, attached, skipped: problems.length - fresh.length - attached };
    if (fresh.length === 0) return { model, batches: [...batches], jobs: stationJobs, ...counts };
    const batch = jobs.submitBatch("invert", fresh.map((problem): InvertInput => ({ ...input, problem })), {
      model,
    });
    jobs.list({ parent: batch.id, limit: fresh.length }).reverse()
      .forEach(({ id }, i) => stationJobs.set(fresh[i]!.id, id));
    return { model, batches: [batch.id, ...batches], jobs: stationJobs, ...counts };
  });
}

/** For a station that is inverted off the queue, which no older job may then overwrite. */
export function cancelInversion(store: Store, model: string, station: string): void {
  store.database.transaction(() => {
    const earlier = unfinished(store, model, new Set([station])).get(station);
    if (earlier) new Ledger(store.database).cancel(earlier.job);
  });
}

/** The station of each job. Reading every input of a full queue for each request would fill the memory. */
const stationsOfJobs = new WeakMap<Store, LRUCache<string, string>>();

/** Of the given stations. */
function unfinished(
  store: Store,
  model: string,
  stations: Set<string>,
): Map<string, { job: string; batch: string; digest: string }> {
  const ledger = new Ledger(store.database);
  const open = (parent?: string) =>
    (["queued", "running"] as const).flatMap((state) =>
      ledger.list({ model, parent, state, limit: LIMITS.queuedJobs })
    );
  const known = stationsOfJobs.get(store) ?? new LRUCache<string, string>({ max: 2 * LIMITS.queuedJobs });
  stationsOfJobs.set(store, known);
  return new Map(
    open().filter(({ kind }) => kind === "batch").flatMap(({ id }) => open(id))
      .filter(({ id, kind }) => kind === "invert" && (!known.has(id) || stations.has(known.get(id)!)))
      .flatMap(({ id, parent }) => {
        const { problem }: InvertInput = deserialize(ledger.input(id)!);
        known.set(id, problem.id);
        if (!stations.has(problem.id)) return [];
        return [[problem.id, { job: id, batch: parent!, digest: problemDigest(problem) }] as const];
      }),
  );
}
