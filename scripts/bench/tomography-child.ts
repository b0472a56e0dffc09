/** Runs one chain on a file of paths, and prints what that cost. Usage: tomography-child.ts file steps */
import process from "node:process";
import { runChain } from "../../src/tomography/transdimensional/chain.ts";
import { readText } from "../../src/formats/table/read-text.ts";
import { readPaths } from "../../src/formats/observations/paths.ts";
import { poseProblem } from "../../src/tomography/transdimensional/method.ts";
import { peakMegabytes } from "./peak-memory.ts";

const [file, steps] = Deno.args as [string, string];
const [paths] = readPaths(await readText(file), file, {}, []).values();
const problem = poseProblem(paths!, { steps: Number(steps) });
const before = process.cpuUsage();
runChain(problem, 0);
const { user, system } = process.cpuUsage(before);
console.log(
  JSON.stringify({ paths: paths!.length, seconds: (user + system) / 1e6, megabytes: peakMegabytes() }),
);
