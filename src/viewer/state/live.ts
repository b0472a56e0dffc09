/** Jobs and new versions, as the server announces them. */
import { signal } from "@preact/signals";
import type { Job } from "../../query/job-answer.ts";
import { getJson } from "../api.ts";
import { modelId, revision } from "./model.ts";
import { notify } from "./notice.ts";
import { retry } from "./resource.ts";
import { view } from "./view.ts";

const RECONNECT_MS = 5000;

/** Those that have not ended. */
export const jobs = signal<Job[]>([]);
export const connected = signal(true);

let events: EventSource | undefined;

function isActive({ state }: Job): boolean {
  return state === "queued" || state === "running";
}

function connect(): void {
  events?.close();
  // A browser allows few connections to a host, and hidden tabs must not hold them all.
  if (document.hidden) return;
  const stream = events = new EventSource("v1/events");
  const announced = new Set<string>();
  stream.addEventListener("open", async () => {
    connected.value = true;
    revision.value++;
    retry();
    // Nothing is replayed, so what began earlier has to be read.
    const listed = await getJson<{ jobs: Job[] }>("v1/jobs").then(({ jobs }) => jobs, () => []);
    jobs.value = [
      ...jobs.value.filter(({ id }) => announced.has(id)),
      ...listed.filter((job) => isActive(job) && !announced.has(job.id)),
    ];
  });
  stream.addEventListener("error", () => {
    connected.value = false;
    announced.clear();
    if (stream.readyState === EventSource.CLOSED) setTimeout(connect, RECONNECT_MS);
  });
  stream.addEventListener("job", ({ data }) => {
    const job: Job = JSON.parse(data);
    announced.add(job.id);
    jobs.value = [...jobs.value.filter(({ id }) => id !== job.id), job].filter(isActive);
    if (job.state === "failed" && job.model === modelId.value) notify(`The ${job.kind} failed: ${job.error}`);
  });
  stream.addEventListener("version", ({ data }) => {
    const { model, version } = JSON.parse(data);
    revision.value++;
    if (model !== modelId.value || !version) return;
    notify(
      view.value.version
        ? `Version ${version} is out. This view stays on its own.`
        : `Updated to version ${version}.`,
    );
  });
}

export function followServer(): void {
  document.addEventListener("visibilitychange", connect);
  connect();
}
