/**
 * Mixed reads, dropped connections, uploads and rebuilds against the real server, for `--minutes` (10 by default).
 * It exits 1 after any error, a lost station, a read left running, or memory that keeps rising. `--data` names a data
 * directory that holds `synthetic`, and it is changed; by default one is built.
 */
import { setTimeout as pause } from "node:timers/promises";
import { parseArgs } from "node:util";
import { median, range } from "d3-array";
import { Random } from "../../src/numerics/random.ts";
import { startServer, stationUpload } from "./server.ts";
import { lines, places } from "./workload.ts";
import { Workspace } from "./workspace.ts";

/** The median of the last third of the run against that of the middle third. The first fills the caches. */
const MOST_GROWTH = 1.15;

const { values } = parseArgs({ options: { minutes: { type: "string" }, data: { type: "string" } } });
const minutes = Number(values.minutes ?? 10);
if (!(minutes > 0)) {
  console.error(`--minutes must be above 0, not ${values.minutes}`);
  Deno.exit(2);
}

await using workspace = new Workspace();
await using server = await startServer(values.data ?? await workspace.copyOfSynthetic());
const { url, model } = server;
const random = new Random(1, "soak");
const [spots, sections] = [places(5000), lines(500)];
const any = <T>(items: T[]): T => items[Math.floor(random.uniform(0, items.length))]!;
const depth = (): string => random.uniform(5, 140).toFixed(1);
const at = (): string => `${any(spots)}`.replace(/(.*),/, "lon=$1&lat=");
const tile = (): string => `${model}/tiles/5/${any([5, 6, 7, 8])}/${any([11, 12])}.png`;

type Asking = () => [address: string, init?: RequestInit];
const QUICK: Asking[] = [
  () => [`${url}/healthz`],
  () => [`${model}/point?${at()}&depth=${depth()}`],
  () => [`${model}/profile?${at()}`],
  () => [`${tile()}?depth=30`],
  () => [`${tile()}?depth=${depth()}`],
  () => [`${tile()}?depth=30`, { method: "HEAD" }],
];
const COSTLY: Asking[] = [
  () => [`${model}/transect?line=${any(sections)}&format=${any(["json", "csv", "png"])}`],
  () => [`${model}/transect?line=${any(sections)}&spacing=0.5&format=csv`],
  () => [`${tile()}?${any(["variable=middle_crust", "depth=18:22"])}`],
  () => [`${model}/points?depth=${depth()}`, { method: "POST", body: JSON.stringify({ points: spots }) }],
  () => [`${model}/slice.tif?depth=${any([10, 30, 60])}&resolution=0.08`, {
    headers: { range: "bytes=-99999" },
  }],
  () => [`${model}/contours.geojson?depth=${depth()}`],
  () => [`${model}/export.${any(["nc", "csv", "zarr.zip"])}?bbox=-112,36,-106,42&quantiles=false`],
  () => [`${model.replace("v1/models", "edr/collections")}/cube?bbox=-112,36,-106,42&z=${depth()}`],
];

const faults: string[] = [], uploaded: string[] = [], megabytes: number[] = [];
const counts = { reads: 0, dropped: 0, builds: 0 };
const end = performance.now() + minutes * 60_000;

async function ask(address: string, init?: RequestInit): Promise<Uint8Array> {
  const response = await fetch(address, init);
  if (!response.ok) throw new Error(`${address}: ${response.status} ${await response.text()}`);
  return await response.bytes();
}

async function askJson<T>(address: string, init?: RequestInit): Promise<T> {
  return JSON.parse(new TextDecoder().decode(await ask(address, init)));
}

async function repeat(pauseMs: number, step: () => Promise<unknown>): Promise<void> {
  while (performance.now() < end) {
    await step().catch((error) => faults.push(String(error)));
    await pause(pauseMs);
  }
}

/** Before the answer starts, or in the middle of it. */
async function drop(): Promise<void> {
  const [address, init] = any(
    [...COSTLY, () => [`${model}/export.nc`], () => [`${url}/v1/events`]] as Asking[],
  )();
  const signal = AbortSignal.timeout(Math.ceil(random.uniform(0, 400)));
  await ask(address, { ...init, signal }).catch((error) => {
    if (!signal.aborted) throw error;
    counts.dropped++;
  });
}

async function upload(): Promise<void> {
  const id = `soak-${crypto.randomUUID()}`;
  const { job } = await askJson<{ job: string }>(`${model}/stations/${id}`, stationUpload(...any(spots)));
  uploaded.push(id);
  for (let state = "queued"; state !== "succeeded"; await pause(200)) {
    ({ state } = await askJson<{ state: string }>(`${url}/v1/jobs/${job}`));
    if (state === "failed" || state === "cancelled") throw new Error(`build ${job} ${state}`);
  }
  counts.builds++;
}

async function stationIds(): Promise<string[]> {
  const { features } = await askJson<{ features: { properties: { id: string } }[] }>(`${model}/stations`);
  return features.map(({ properties }) => properties.id);
}

const before = await stationIds();
const read = (kinds: Asking[]) => (): Promise<unknown> => ask(...any(kinds)()).then(() => counts.reads++);
await Promise.all([
  ...range(3).map(() => repeat(20, read(QUICK))),
  ...range(2).map(() => repeat(200, read(COSTLY))),
  repeat(300, drop),
  repeat(5000, upload),
  repeat(500, async () => megabytes.push(await server.metric(/^process_resident/) / 1e6)),
]);

const after = new Set(await stationIds());
const lost = [...before, ...uploaded].filter((id) => !after.has(id));
if (lost.length > 0) faults.push(`stations were lost: ${lost}`);
if (await server.metric(/^lithoscope_http_requests_total.*status="5/) > 0) {
  faults.push("the server answered 5xx");
}
for (let tries = 0; await server.metric(/^lithoscope_reads\{/) > 0; await pause(200)) {
  if (++tries < 50) continue;
  faults.push("reads were still open 10 s after the last client left");
  break;
}
const thirds = range(3).map((i) =>
  Math.round(median(megabytes.slice(i * megabytes.length / 3, (i + 1) * megabytes.length / 3))!)
);
if (thirds[2]! > MOST_GROWTH * thirds[1]!) faults.push(`memory is not level: ${thirds.join(", ")} MB`);

const peakMegabytes = Math.round(server.peakMegabytes());
console.log(JSON.stringify({ minutes, ...counts, megabytesByThird: thirds, peakMegabytes, faults }, null, 2));
Deno.exitCode = faults.length > 0 ? 1 : 0;
