// Builds whatever the program needs that is not in the repository, if it is stale.
import { resolve } from "node:path";
import process from "node:process";
import { fileURLToPath } from "node:url";
import buildKernels from "./kernels.js";
import buildViewer from "./viewer.js";

export default async function build() {
  await buildViewer();
  await buildKernels();
}

if (import.meta.main ?? resolve(process.argv[1] ?? "") === fileURLToPath(import.meta.url)) await build();
