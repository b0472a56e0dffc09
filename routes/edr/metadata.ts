/** The documents by which a client finds its way. `root` is the address of the whole server. */
import { describeModel } from "../../src/query/model.ts";
import type { ModelSource } from "../../src/query/model-source.ts";
import { COVERAGE_JSON, CRS84, MOST_VALUES } from "./coverage.ts";
import { verticalAxis } from "./descriptions.ts";
import { offeredLevels } from "./levels.ts";
import { chooseParameters, describeParameters } from "./parameters.ts";

/** Not oas30, as the API definition is OpenAPI 3.1; nor html, geojson or edr-geojson. */
export const CONFORMANCE = {
  conformsTo: [
    "http://www.opengis.net/spec/ogcapi-common-1/1.0/conf/core",
    "http://www.opengis.net/spec/ogcapi-common-2/1.0/conf/collections",
    ...["core", "collections", "queries", "covjson"].map((name) =>
      `http://www.opengis.net/spec/ogcapi-edr-1/1.1/conf/${name}`
    ),
  ],
};

const CRS84_WKT = 'GEOGCS["WGS 84 (CRS84)",DATUM["WGS_1984",SPHEROID["WGS 84",6378137,298.257223563]],' +
  'PRIMEM["Greenwich",0],UNIT["degree",0.0174532925199433],AXIS["Longitude",EAST],AXIS["Latitude",NORTH]]';

function link(rel: string, href: string, title: string, type = "application/json"): object {
  return { rel, href, title, type };
}

export function landingPage(root: string): object {
  return {
    title: "Lithoscope",
    description: "Models of the crust and upper mantle with credible intervals. " +
      `An answer holds at most ${MOST_VALUES} values.`,
    links: [
      link("self", `${root}/edr`, "This document"),
      link("service-desc", `${root}/openapi.json`, "The API", "application/vnd.oai.openapi+json;version=3.1"),
      link("service-doc", `${root}/docs`, "The API as a page", "text/html"),
      link("conformance", `${root}/edr/conformance`, "Conformance classes"),
      link("data", `${root}/edr/collections`, "The models"),
    ],
  };
}

export function collections(root: string, models: readonly ModelSource[]): object {
  return {
    links: [link("self", `${root}/edr/collections`, "This document")],
    collections: models.map((model) => collection(root, model, model.id)),
  };
}

/** `ref` may name a version, which its links then keep. */
export function collection(root: string, model: ModelSource, ref: string): object {
  const { title, credit, caveats, synthetic, version, bounds, variables } = describeModel(model);
  const address = `${root}/edr/collections/${ref}`;
  const { unit } = verticalAxis(model.manifest);
  const levels = offeredLevels(model, variables).map(String);
  const queries = ["position", "trajectory", "cube"].map((type) => ({
    ...link("data", `${address}/${type}`, `The ${type} query`, COVERAGE_JSON),
    variables: {
      title: `The ${type} query`,
      query_type: type,
      output_formats: ["CoverageJSON"],
      default_output_format: "CoverageJSON",
      crs_details: [{ crs: CRS84, wkt: CRS84_WKT }],
      ...type === "cube" && { height_units: [unit] },
    },
  }));
  return {
    id: ref,
    title,
    description: [`Version ${version}.`, synthetic && "Synthetic, not the real Earth.", credit, ...caveats]
      .filter(
        Boolean,
      ).join(" "),
    links: [link("self", address, "This document"), ...queries],
    extent: {
      spatial: { bbox: [bounds], crs: CRS84 },
      ...levels.length > 0 &&
        { vertical: { interval: [[levels[0], levels.at(-1)]], values: levels, vrs: verticalWkt(model) } },
    },
    data_queries: Object.fromEntries(queries.map((link) => [link.variables.query_type, { link }])),
    crs: [CRS84],
    output_formats: ["CoverageJSON"],
    parameter_names: describeParameters(chooseParameters(model), (text) => text),
  };
}

function verticalWkt({ manifest }: ModelSource): string {
  const quoted = (text: string): string => `"${text.replaceAll('"', '""')}"`;
  const axis = verticalAxis(manifest);
  const name = quoted(axis.name);
  return manifest.axis
    ? `PARAMETRICCRS[${name},PDATUM[${name}],CS[parametric,1],AXIS[${name},unspecified],` +
      `PARAMETRICUNIT[${quoted(axis.unit)},1]]`
    : `VERTCRS[${name},VDATUM["${manifest.depthDatum}"],CS[vertical,1],AXIS["depth (D)",down],` +
      'LENGTHUNIT["kilometre",1000]]';
}
