/** Runs `correlate` with these arguments, and then prints what the whole process cost, its start included. */
import process from "node:process";
import { run } from "../../src/cli/program.ts";

const status = await run(["correlate", ...Deno.args, "--json"]);
if (status !== 0) Deno.exit(status);
const { user, system } = process.cpuUsage();
console.log(JSON.stringify({ cpu: (user + system) / 1e6 }));
