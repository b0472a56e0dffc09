// Installs the dependencies and bundles the web map when they are absent or stale, so that a fresh clone just runs.
// The tasks of deno.json run it too. They call npm's Deno by its path where there is one, because a task takes a bare
// `deno` for node_modules/.bin/deno and reads that binary as JavaScript.
import { spawnSync } from "node:child_process";
import { existsSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import process from "node:process";
import { fileURLToPath } from "node:url";
import build from "./all.js";

const root = dirname(dirname(dirname(fileURLToPath(import.meta.url))));

function lockedPackages(file) {
  try {
    return JSON.parse(readFileSync(join(root, file), "utf8")).packages;
  } catch {
    return undefined;
  }
}

function isInstalled() {
  // npm writes this record last, so an interrupted install has none.
  const installed = lockedPackages("node_modules/.package-lock.json");
  const wanted = lockedPackages("package-lock.json");
  if (!installed || !wanted) return false;
  return Object.entries(wanted).every(([path, { version, optional, devOptional }]) => {
    if (path === "") return true;
    // Optional packages include the binaries for other platforms.
    if (!installed[path]) return optional || devOptional;
    return installed[path].version === version && existsSync(join(root, path));
  });
}

// Standard output belongs to the command that follows, which may be printing JSON.
const options = { cwd: root, stdio: ["ignore", 2, 2] };

/** Deno has already failed to find the packages that this process imports, so another one builds. */
function installAndBuildWithDeno() {
  for (const args of [["install", "--quiet"], ["run", "-A", "scripts/build/all.js"]]) {
    const { status } = spawnSync(Deno.execPath(), args, options);
    if (status !== 0) process.exit(status ?? 1);
  }
}

function installWithNpm() {
  console.error("Installing dependencies...");
  const args = ["ci", "--include=dev", "--loglevel=error"];
  const npm = process.env.npm_execpath;
  const { status, error } = npm?.endsWith("npm-cli.js")
    ? spawnSync(process.execPath, [npm, ...args], options)
    : spawnSync("npm", args, { ...options, shell: process.platform === "win32" });
  if (error) console.error(`Cannot run npm: ${error.message}`);
  if (status !== 0) process.exit(status ?? 1);
}

if (isInstalled()) await build();
else if (globalThis.Deno) installAndBuildWithDeno();
else {
  installWithNpm();
  await build();
}
