#!/usr/bin/env node
// Runs the command line on the Deno binary that npm installed, so that users need only Node, with the
// permissions that the command needs and no others. `deno task` runs this file too.
import { spawn } from "node:child_process";
import { existsSync, realpathSync } from "node:fs";
import { createRequire } from "node:module";
import { constants, tmpdir } from "node:os";
import { dirname, join, resolve } from "node:path";
import process from "node:process";
import { fileURLToPath } from "node:url";
import { mayBeUnderNohup } from "./hang-up.js";
import { ALLOCATOR } from "./allocator.js";
import { permissionFlags } from "./permissions.js";

const root = dirname(dirname(fileURLToPath(import.meta.url)));

function findDeno() {
  if (globalThis.Deno) return Deno.execPath();
  // The package's own lookup, which also works when its postinstall script was not allowed to run.
  return createRequire(import.meta.url)("deno/install_api.cjs").runInstall();
}

/** npm's variables reach every descendant of any script, so their presence alone says nothing. */
function isOwnNpmScript() {
  const { npm_package_json: manifest = "", npm_lifecycle_script: script = "" } = process.env;
  return script.includes("bin/lithoscope.js") && existsSync(manifest) &&
    realpathSync(dirname(manifest)) === root && realpathSync(process.cwd()) === root;
}

function fail(message) {
  console.error(`lithoscope: ${message}`);
  process.exit(1);
}

let deno;
try {
  deno = findDeno();
} catch (error) {
  fail(`cannot find Deno (${error.message.split("\n")[0]}). Run "npm install" in ${root}.`);
}

const [first, ...rest] = process.argv.slice(2);
const isDenoTask = first === "--from-deno-task";
const ownScript = isOwnNpmScript();
const args = isDenoTask ? rest : process.argv.slice(2);
// npm and Deno run a task in the package's folder; the user's paths are relative to the one they were in.
const cwd = (ownScript || isDenoTask) && process.env.INIT_CWD || process.cwd();
// The one name outside its folders that a server may write, for answers too large to keep in memory.
process.env.LITHOSCOPE_SPOOL_FILE = join(
  resolve(tmpdir()),
  `lithoscope-${process.pid}-${Math.random().toString(36).slice(2)}`,
);
const permissions = permissionFlags(args, { root, cwd, env: process.env });
// A checkout runs its source, and an installed package what was compiled from it.
const source = join(root, "src", "cli", "main.ts");
const program = existsSync(source) ? ["--config", join(root, "deno.json"), source] : [
  "--no-config",
  "--node-modules-dir=manual",
  "--unstable-no-legacy-abort",
  join(root, "dist", "lib", "src", "cli", "main.js"),
];
const child = spawn(deno, [
  "run",
  ...permissions,
  "--no-lock",
  ...program,
  ...args,
], {
  cwd,
  env: {
    ...args.includes("serve") || args.includes("demo") ? ALLOCATOR : {},
    ...process.env,
    DENO_NO_UPDATE_CHECK: "1",
    LITHOSCOPE_LAUNCHER: String(process.pid),
  },
  stdio: "inherit",
});

// A task runner signals only the shell or wrapper that it started, which dies without passing the signal on.
const shell = process.ppid;
const shellWatch = ownScript || isDenoTask
  ? setInterval(() => process.ppid !== shell && process.kill(child.pid, "SIGTERM"), 250).unref()
  : undefined;

for (const signal of ["SIGINT", "SIGTERM"]) process.on(signal, () => process.kill(child.pid, signal));
// The command ignores a hang-up of its own, and is stopped from here in the orderly way.
const outlivesHangUp = mayBeUnderNohup();
process.on("SIGHUP", () => outlivesHangUp ? clearInterval(shellWatch) : process.kill(child.pid, "SIGTERM"));

child.on("error", (error) => fail(`cannot start Deno (${error.message})`));
child.on("exit", (code, signal) => process.exit(code ?? 128 + constants.signals[signal]));
