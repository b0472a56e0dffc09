import { OpenAPIHono } from "@hono/zod-openapi";
import type { Jobs } from "../src/jobs/service.ts";
import type { Store } from "../src/store/store.ts";
import { withBodiless } from "./bodiless.ts";
import { addContoursRoute } from "./contours.ts";
import { preflight } from "./cors.ts";
import { addDocsRoutes } from "./docs.ts";
import { withEdrCode } from "./edr/exception.ts";
import { addEdrRoutes } from "./edr/index.ts";
import { addEventsRoute } from "./events.ts";
import { addExportRoute } from "./export.ts";
import { addForwardRoute } from "./forward.ts";
import { addHealthRoute } from "./health.ts";
import { addHomeRoute } from "./home.ts";
import { addInversionRoutes } from "./inversions.ts";
import { addJobsRoutes } from "./jobs.ts";
import { addLegendRoutes } from "./legend.ts";
import { addMetricsRoute } from "./metrics.ts";
import { addModelWriteRoutes } from "./model-writes.ts";
import { addModelsRoutes } from "./models.ts";
import { addOpenApiRoute } from "./openapi.ts";
import { addPointsRoutes } from "./points.ts";
import { readsOf } from "./pool/costly-reads.ts";
import type { ReadPool } from "./pool/read-pool.ts";
import { problem, problemFromError } from "./problem.ts";
import { addProfileRoute } from "./profile.ts";
import { addRegionsRoute } from "./regions.ts";
import type { RequestMeter } from "./request-meter.ts";
import { addSliceRoute } from "./slice.ts";
import { addStationWriteRoutes } from "./station-writes.ts";
import { addStationsRoutes } from "./stations.ts";
import { addTileJsonRoute } from "./tilejson.ts";
import { addTilesRoute } from "./tiles.ts";
import { addTransectRoutes } from "./transect.ts";
import { addValidationRoute } from "./validation.ts";
import { addVersionsRoute } from "./versions.ts";
import { addWmtsRoutes } from "./wmts/index.ts";
import { writeGuard } from "./write-guard.ts";

export interface AppOptions {
  store: Store;
  /** The address that clients use, with no final slash, where a proxy makes it differ from the request's. */
  publicUrl?: string;
  /** Runs the builds that writes ask for. */
  jobs?: Jobs;
  /** The bearer token for writes. Without one they are off. */
  token?: string;
  /** Adds `/metrics`, for the requests that it watches. */
  meter?: RequestMeter;
  /** Ends event streams, so that the server can stop. */
  stopping?: AbortSignal;
  /** Computes costly reads. Without it they run on the caller's thread. */
  pool?: ReadPool;
}

export function createApp({ store, publicUrl, jobs, token, meter, stopping, pool }: AppOptions): OpenAPIHono {
  const app = new OpenAPIHono();
  readsOf(app, pool);
  addModelsRoutes(app, store);
  addStationsRoutes(app, store);
  addVersionsRoute(app, store);
  addValidationRoute(app, store);
  addPointsRoutes(app, store);
  addProfileRoute(app, store);
  addTransectRoutes(app, store);
  addTilesRoute(app, store);
  addTileJsonRoute(app, store, publicUrl);
  addLegendRoutes(app, store);
  addSliceRoute(app, store);
  addContoursRoute(app, store);
  addExportRoute(app, store);
  addRegionsRoute(app, store);
  addWmtsRoutes(app, store, publicUrl);
  addEdrRoutes(app, store, publicUrl);
  const writing = { store, jobs, writeGuard: writeGuard(store.database.readOnly ? undefined : token) };
  addStationWriteRoutes(app, writing);
  addModelWriteRoutes(app, writing);
  addInversionRoutes(app, writing);
  addJobsRoutes(app, writing);
  addEventsRoute(app, { store, stopping });
  if (meter) addMetricsRoute(app, store, meter, jobs);
  addForwardRoute(app);
  addHealthRoute(app);
  addOpenApiRoute(app);
  addDocsRoutes(app);
  addHomeRoute(app);
  app.options("*", preflight);
  app.onError((error, c) => withEdrCode(c.req.path, problemFromError(error)));
  app.notFound((c) => withEdrCode(c.req.path, unmatched(app, c.req.method, c.req.path)));
  app.fetch = withBodiless(app.fetch);
  return app;
}

function unmatched(app: OpenAPIHono, method: string, path: string): Response {
  const isRouted = (other: string): boolean => app.router.match(other, path)[0].length > 0;
  const allowed = ["GET", "POST", "PUT", "DELETE"].filter(isRouted);
  if (allowed.length === 0) return problem(404, { detail: `There is no route ${path}. See /docs.` });
  const allow = allowed.join(", ").replace("GET", "GET, HEAD");
  return problem(405, { detail: `This route takes ${allow}, not ${method}.` }, { allow });
}
