// Bundles the web map into dist/viewer when its sources have changed. The server may run no program, so it cannot.
import { mkdirSync, readFileSync, renameSync, statSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { basename, dirname, join, resolve } from "node:path";
import process from "node:process";
import { fileURLToPath } from "node:url";

const script = fileURLToPath(import.meta.url);
const root = dirname(dirname(dirname(script)));
const RECORD = "dist/viewer/inputs.json";
const COPIES = {
  "world.json": "world-atlas/countries-50m.json",
  "states.json": "us-atlas/states-10m.json",
  "regular.ttf": "@expo-google-fonts/arimo/400Regular/Arimo_400Regular.ttf",
  "bold.ttf": "@expo-google-fonts/arimo/700Bold/Arimo_700Bold.ttf",
  "swagger-ui-bundle.js": "swagger-ui-dist/swagger-ui-bundle.js",
  "swagger-ui.css": "swagger-ui-dist/swagger-ui.css",
  "swagger-ui.LICENSE": "swagger-ui-dist/LICENSE",
  "swagger-ui.NOTICE": "swagger-ui-dist/NOTICE",
  "swagger-ui-bundle.js.LICENSE.txt": "swagger-ui-dist/swagger-ui-bundle.js.LICENSE.txt",
  "fonts.LICENSE": "@expo-google-fonts/arimo/LICENSE_FONT",
};

function stamp(path) {
  const found = statSync(join(root, path), { throwIfNoEntry: false });
  return found ? `${found.size} ${Math.floor(found.mtimeMs)}` : "absent";
}

function isFresh() {
  try {
    const stamps = JSON.parse(readFileSync(join(root, RECORD), "utf8"));
    return Object.entries(stamps).every(([path, was]) => stamp(path) === was);
  } catch {
    return false;
  }
}

/** By renaming, so that a running server never reads half a file. */
function publish(name, contents) {
  const path = join("dist", "viewer", name);
  const part = join(root, `${path}.${process.pid}.part`);
  mkdirSync(dirname(part), { recursive: true });
  writeFileSync(part, contents);
  renameSync(part, join(root, path));
  return path;
}

export default async function buildViewer() {
  if (isFresh()) return;
  const esbuild = await import("esbuild");
  const { outputFiles, metafile } = await esbuild.build({
    absWorkingDir: root,
    entryPoints: [{ in: "src/viewer/main.tsx", out: "app" }, { in: "src/viewer/styles/app.css", out: "app" }],
    outdir: "dist/viewer",
    bundle: true,
    minify: true,
    format: "esm",
    target: "es2022",
    jsx: "automatic",
    jsxImportSource: "preact",
    external: ["*.ttf"],
    metafile: true,
    write: false,
  }).finally(() => esbuild.stop());
  const { resolve: locate } = createRequire(import.meta.url);
  const paths = [
    "package-lock.json",
    "scripts/build/viewer.js",
    ...Object.keys(metafile.inputs).filter((path) => !path.includes("node_modules/")),
    ...outputFiles.map(({ path, contents }) => publish(basename(path), contents)),
    "src/viewer/icon.svg",
    publish("icon.svg", readFileSync(join(root, "src/viewer/icon.svg"))),
    ...Object.entries(COPIES).map(([name, source]) => publish(name, readFileSync(locate(source)))),
  ];
  publish(basename(RECORD), JSON.stringify(Object.fromEntries(paths.map((path) => [path, stamp(path)]))));
}

if (import.meta.main ?? resolve(process.argv[1] ?? "") === script) await buildViewer();
