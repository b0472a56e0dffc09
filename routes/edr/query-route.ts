import { type OpenAPIHono, z } from "@hono/zod-openapi";
import { InputError } from "../../src/errors.ts";
import type { Store } from "../../src/store/store.ts";
import { checkInput, singleValues } from "../check-input.ts";
import { VERSION_HEADER } from "../cors.ts";
import { jsonPieces } from "../json-pieces.ts";
import { pin, resolveModel } from "../model-route.ts";
import { model as collectionId, ownQuantity, text } from "../parameters.ts";
import { readsOf } from "../pool/costly-reads.ts";
import { revalidatedRead } from "../revalidated.ts";
import { COVERAGE_JSON, coverageJson, CRS84, MOST_VALUES, type Sampling } from "./coverage.ts";
import type { DataQuery } from "./data-query.ts";
import { documentStandard } from "./document.ts";
import { chooseParameters } from "./parameters.ts";

const common = {
  z: text(
    "Kilometres, positive down: `30`, `10,20`, `10/50` for the listed levels between, or `R5/10/20` for five " +
      "levels from 10, 20 apart. Default, but for a cube: every listed level.",
    "30",
  ).optional(),
  "parameter-name": text(
    "A comma list, such as `vs,vs_sd,vs_lower,vs_upper`. Default: all. " +
      `Places times levels times parameters may not pass ${MOST_VALUES}.`,
  ).optional(),
  datetime: text("Models have no time, so every time matches.").optional(),
  crs: text("Only CRS84: longitude, then latitude.").optional(),
  f: text("Only `CoverageJSON`.").optional(),
  level: ownQuantity.level,
  pick: ownQuantity.pick,
};

const SPELLINGS = {
  crs: ["CRS84", CRS84, "OGC:CRS84", "CRS:84", "urn:ogc:def:crs:OGC:1.3:CRS84"],
  f: ["CoverageJSON", "covjson", "json", COVERAGE_JSON, "application/vnd.cov+json"],
};

export function addQueryRoute<Q extends z.ZodRawShape>(
  app: OpenAPIHono,
  store: Store,
  route: { type: string; operationId: string; summary: string; query: Q },
  locate: (query: DataQuery, own: z.output<z.ZodObject<Q>>) => Sampling,
): void {
  const { type, query: own, ...described } = route;
  const query = { ...own, ...common };
  const names = Object.keys(query);
  const [ownSchema, commonSchema] = [z.object(own), z.object(common)];
  const path = `/edr/collections/{collectionId}/${type}`;
  documentStandard(app, { ...described, path, params: { collectionId }, query, mediaType: COVERAGE_JSON });

  const read = readsOf(app).define(
    route.operationId,
    (asked: { ref: string; queries: Record<string, string[]> }) => {
      const model = store.model(asked.ref);
      checkNames(Object.keys(asked.queries), names);
      const given = singleValues(asked.queries, names);
      checkSpellings(given);
      const { z, level, pick, "parameter-name": chosen } = checkInput(commonSchema, given);
      const parameters = chooseParameters(model, { names: chosen, level, pick });
      const sampling = locate({ model, parameters, z }, checkInput(ownSchema, given));
      return {
        body: jsonPieces(coverageJson(model, parameters, sampling)),
        headers: { "content-type": COVERAGE_JSON },
      };
    },
  );

  app.get(`/edr/collections/:collectionId/${type}`, (c) => {
    const model = resolveModel(store, c.req.param("collectionId")!, "collectionId");
    const asked = { ref: pin(model), queries: c.req.queries() };
    return revalidatedRead(c.req.raw, `${asked.ref} ${c.req.url}`, [read, asked], {
      [VERSION_HEADER]: model.version,
    });
  });
}

/** `depth` or `minus`, if ignored, would give other numbers than were meant. */
function checkNames(given: string[], known: string[]): void {
  const parameter = given.find((name) => !known.includes(name));
  if (parameter === undefined) return;
  throw new InputError(`this query takes ${known.join(", ")}, not ${JSON.stringify(parameter)}`, {
    parameter,
  });
}

function checkSpellings(given: Record<string, string>): void {
  for (const [parameter, spellings] of Object.entries(SPELLINGS)) {
    // A `+` in an address arrives as a space.
    const value = given[parameter]?.replaceAll(" ", "+").toLowerCase();
    if (!value || spellings.some((spelling) => spelling.toLowerCase() === value)) continue;
    throw new InputError(`${parameter} must be ${spellings[0]}`, { parameter });
  }
}
