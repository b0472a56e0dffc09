// Compiles each src/**/kernels/<name>.entry.ts to dist/kernels/<name>.js when it, or what they share, has changed.
// That module holds the WebAssembly in base64, so that every runtime and bundler loads it without reading a file.
import { createHash } from "node:crypto";
import { existsSync, mkdirSync, readdirSync, readFileSync, renameSync, writeFileSync } from "node:fs";
import { basename, dirname, join, resolve } from "node:path";
import process from "node:process";
import { fileURLToPath } from "node:url";

const script = fileURLToPath(import.meta.url);
const root = dirname(dirname(dirname(script)));
const sources = join(root, "src");
const built = join(root, "dist", "kernels");
// Relaxed SIMD is left out: its last digits differ by processor, and a seed must give the same draws on every machine.
const FLAGS = [
  "-O3",
  "--noAssert",
  "--uncheckedBehavior",
  "always",
  "--runtime",
  "stub",
  "--enable",
  "simd",
  "--use",
  "abort=",
];

/** The entry and every file that it imports. */
function filesOf(name, found = new Set()) {
  if (found.has(name)) return found;
  found.add(name);
  for (
    const [, other] of readFileSync(join(sources, name), "utf8").matchAll(/from "(\.[\w./-]+?)(?:\.ts)?"/g)
  ) {
    filesOf(join(dirname(name), `${other}.ts`), found);
  }
  return found;
}

const nameOf = (entry) => basename(entry, ".entry.ts");

async function buildKernel(entry) {
  const path = join(built, `${nameOf(entry)}.js`);
  const hash = createHash("sha256").update(FLAGS.join());
  for (const name of filesOf(entry)) hash.update(readFileSync(join(sources, name)));
  const digest = hash.digest("hex");
  if (existsSync(path) && existsSync(`${path}.sha256`) && readFileSync(`${path}.sha256`, "utf8") === digest) {
    return;
  }

  const { main } = await import("assemblyscript/asc");
  const part = `${path}.${process.pid}.part.wasm`;
  mkdirSync(built, { recursive: true });
  const { error, stderr } = await main([entry, "--baseDir", sources, "--outFile", part, ...FLAGS]);
  if (error) throw new Error(`${entry} does not compile:\n${stderr}`);
  writeFileSync(part, `export default "${readFileSync(part, "base64")}";\n`);
  renameSync(part, path);
  writeFileSync(`${path}.sha256`, digest);
}

/** @param {string[]} [names] Default: all. */
export default async function buildKernels(names) {
  const isWanted = (entry) => !Array.isArray(names) || names.length === 0 || names.includes(nameOf(entry));
  const entries = readdirSync(sources, { recursive: true })
    .filter((path) => path.endsWith(".entry.ts") && isWanted(path));
  for (const entry of entries) await buildKernel(entry);
}

if (import.meta.main ?? resolve(process.argv[1] ?? "") === script) await buildKernels(process.argv.slice(2));
