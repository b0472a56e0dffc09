/** Runs the benchmarks that are named, or all of them. Each is a file in `benchmarks/`. */
import { cpus } from "node:os";
import { textTable } from "../../src/cli/shell/text-table.ts";
import type { Benchmark, Figure } from "./benchmark.ts";
import { Workspace } from "./workspace.ts";

const folder = new URL("benchmarks/", import.meta.url);
const available = [...Deno.readDirSync(folder)].map(({ name }) => name.replace(/\.ts$/, "")).sort();
const unknown = Deno.args.filter((name) => !available.includes(name));
if (unknown.length > 0) {
  console.error(`There is no benchmark "${unknown[0]}". Choose from: ${available.join(", ")}.`);
  Deno.exit(2);
}

function row({ name, value, unit, target }: Figure): string[] {
  const verdict = target === undefined
    ? ""
    : `${Number(target.toPrecision(3))}${value <= target ? "" : " MISSED"}`;
  return [name, String(Number(value.toPrecision(3))), unit, verdict];
}

console.log(`Deno ${Deno.version.deno}, ${navigator.hardwareConcurrency} cores of ${cpus()[0]?.model}`);
await using workspace = new Workspace();
for (const name of Deno.args.length > 0 ? Deno.args : available) {
  const { run }: { run: Benchmark } = await import(new URL(`${name}.ts`, folder).href);
  console.log(`\n${textTable([name, "measured", "unit", "target"], (await run(workspace)).map(row))}`);
}
