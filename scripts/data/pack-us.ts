/** Writes data/us.bundle from the model `us` that data/us.toml gives. Usage: pack-us.ts <data directory> */
import type { Fit, InversionReport } from "../../src/posterior/report.ts";
import { packBundle } from "../../src/workflows/demo/bundle.ts";
import { US_BUNDLE } from "../../src/workflows/demo/install.ts";
import { thin } from "../../src/posterior/thin.ts";
import { Store } from "../../src/store/store.ts";

const DRAWS = 200;
const MOST_BYTES = 8_000_000;

/** The observations belong to their authors, so only how well they were fitted is kept. */
function withoutData(report: InversionReport): InversionReport {
  const fits = Object.entries(report.fits).map(([name, { misfit, noiseScale }]): [string, Fit] => [
    name,
    { x: [], value: [], sd: [], predicted: { lower: [], median: [], upper: [] }, misfit, noiseScale },
  ]);
  return JSON.parse(
    JSON.stringify({ ...report, fits: Object.fromEntries(fits) }),
    (_, value) =>
      typeof value === "number" && !Number.isInteger(value) ? Number(value.toPrecision(4)) : value,
  );
}

const store = Store.open(Deno.args[0]!);
const { title, credit, units } = store.models.get("us").facts;
const stations = store.posteriors.ofModel("us", units).map(({ hash }) => {
  const { id, lon, lat, profiles, surfaces, inversion } = thin(store.posteriors.read(hash).posterior, DRAWS);
  return { id, lon, lat, profiles, surfaces, inversion: withoutData(inversion!) };
});
store.close();
const bundle = packBundle({ stations, units, title, credit: credit ?? undefined, warnings: [] });
if (bundle.length > MOST_BYTES) {
  throw new Error(`${bundle.length} bytes is too much to ship: keep fewer draws.`);
}
await Deno.writeFile(US_BUNDLE, bundle);
console.log(
  `${stations.length} stations, ${
    stations.filter(({ inversion }) => inversion.converged).length
  } converged, ${bundle.length} bytes`,
);
