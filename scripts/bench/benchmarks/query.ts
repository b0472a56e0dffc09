/** The query functions alone, with no HTTP and no JSON. */
import { DEMO_MODEL } from "../../../src/workflows/demo/install.ts";
import { queryProfile } from "../../../src/query/profile.ts";
import { queryTransect } from "../../../src/query/transect.ts";
import { Store } from "../../../src/store/store.ts";
import type { Benchmark } from "../benchmark.ts";
import { latency, lines, places } from "../workload.ts";

export const run: Benchmark = async (workspace) => {
  const store = await Store.open((await workspace.synthetic()).directory);
  try {
    const model = store.model(DEMO_MODEL);
    return [
      ...await latency("profile", places(3000), ([lon, lat]) => queryProfile(model, { lon, lat }), 1),
      ...await latency("1,000 km transect", lines(200), (line) => queryTransect(model, { line }), 30),
    ];
  } finally {
    await store.close();
  }
};
