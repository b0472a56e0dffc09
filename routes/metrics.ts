import { memoryUsage } from "node:process";
import type { OpenAPIHono } from "@hono/zod-openapi";
import type { Jobs } from "../src/jobs/service.ts";
import type { Store } from "../src/store/store.ts";
import { BUCKETS, type RequestMeter } from "./request-meter.ts";
import { readsOf } from "./pool/costly-reads.ts";

const HEADERS = { "content-type": "text/plain; version=0.0.4; charset=utf-8", "cache-control": "no-store" };

/** Label values are route names, states and model ids, none of which can hold a quote. */
type Sample = [suffixAndLabels: string, value: number];

function family(name: string, type: string, help: string, samples: Sample[]): string {
  const lines = samples.map(([labels, value]) => `${name}${labels} ${value}\n`);
  return `# HELP ${name} ${help}\n# TYPE ${name} ${type}\n${lines.join("")}`;
}

/** Prometheus's text format. */
export function addMetricsRoute(app: OpenAPIHono, store: Store, meter: RequestMeter, jobs?: Jobs): void {
  app.get("/metrics", () => {
    const models = store.modelIds().map((id) => store.model(id));
    const byModel = (value: (model: typeof models[number]) => number): Sample[] =>
      models.map((model) => [`{model="${model.id}"}`, value(model)]);
    const { threads = 0, ...reads } = readsOf(app).pool?.counts() ?? {};
    const families = [
      ...requestFamilies(meter),
      family("lithoscope_read_threads", "gauge", "Threads started for costly reads.", [["", threads]]),
      family(
        "lithoscope_reads",
        "gauge",
        "Costly reads, by state.",
        Object.entries<number>(reads).map(([state, count]) => [`{state="${state}"}`, count]),
      ),
      family(
        "lithoscope_jobs",
        "gauge",
        "Jobs on record, by state.",
        Object.entries(jobs?.counts() ?? {}).map(([state, count]) => [`{state="${state}"}`, count]),
      ),
      family(
        "lithoscope_model_version",
        "gauge",
        "The number of the version in service.",
        byModel(({ key }) => key.number),
      ),
      family(
        "lithoscope_model_stations",
        "gauge",
        "Stations in the version in service.",
        byModel(({ manifest }) => manifest.stationCount),
      ),
      family(
        "lithoscope_model_built_timestamp_seconds",
        "gauge",
        "When the version in service was built.",
        byModel(({ manifest }) => Date.parse(manifest.createdAt) / 1000),
      ),
      family("process_resident_memory_bytes", "gauge", "Resident memory.", [["", memoryUsage().rss]]),
      family("process_start_time_seconds", "gauge", "When the process started.", [[
        "",
        performance.timeOrigin / 1000,
      ]]),
    ];
    return new Response(families.join(""), { headers: HEADERS });
  });
}

function requestFamilies({ tallies }: RequestMeter): string[] {
  const used = [...tallies].filter(([, { byStatus }]) => byStatus.size > 0);
  const counts = used.flatMap(([route, { byStatus }]) =>
    Array.from(byStatus, ([status, count]): Sample => [`{route="${route}",status="${status}"}`, count])
  );
  const times = used.flatMap(([route, { buckets, seconds }]): Sample[] => {
    let count = 0;
    return [
      ...buckets.map((
        within,
        i,
      ): Sample => [`_bucket{route="${route}",le="${BUCKETS[i] ?? "+Inf"}"}`, count += within]),
      [`_sum{route="${route}"}`, seconds],
      [`_count{route="${route}"}`, count],
    ];
  });
  return [
    family("lithoscope_http_requests_total", "counter", "Requests answered.", counts),
    family(
      "lithoscope_http_request_duration_seconds",
      "histogram",
      "Time to the start of the answer.",
      times,
    ),
  ];
}
