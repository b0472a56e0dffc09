/**
 * Runs an input at or just under each limit of docs/limits.md, in a process that is killed if it passes a cap on memory.
 * All the data are synthetic. It needs Linux and Debian's python3-netcdf4.
 *
 * Usage: limits.ts [--cap=MB] [--list] [part of a case's name]...
 */
import { parseArgs } from "node:util";
import { COMMAND_CASES } from "./limits/command-cases.ts";
import { HTTP_CASES } from "./limits/http-cases.ts";
import { Inputs } from "./limits/inputs.ts";
import { Trial } from "./limits/trial.ts";

const { values: { cap, list }, positionals: wanted } = parseArgs({
  args: Deno.args,
  options: { cap: { type: "string", default: "1500" }, list: { type: "boolean" } },
  allowPositionals: true,
});
const all = Object.entries({ ...COMMAND_CASES, ...HTTP_CASES });
const unknown = wanted.find((part) => !all.some(([name]) => name.includes(part)));
if (unknown !== undefined || !(Number(cap) > 0)) {
  console.error(unknown ? `No case has "${unknown}" in its name. See --list.` : "--cap takes megabytes.");
  Deno.exit(2);
}

await using inputs = new Inputs();
for (const [name, run] of all) {
  if (wanted.length > 0 && !wanted.some((part) => name.includes(part))) continue;
  if (list) {
    console.log(name);
    continue;
  }
  await using trial = new Trial(inputs, Number(cap));
  const verdict = await run(trial).then(
    () => trial.wasCutShort ? "accepted and started; not run to its end" : "done",
    (error) => (Deno.exitCode = 1, `FAILED: ${error.message}`),
  );
  const [megabytes, seconds] = [trial.megabytes.toFixed(0), trial.cpuSeconds.toFixed(1)];
  console.log(`${name.padEnd(32)} ${megabytes.padStart(5)} MB ${seconds.padStart(6)} CPU s  ${verdict}`);
}
