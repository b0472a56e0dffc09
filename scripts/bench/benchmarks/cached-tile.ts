/** The real server, with its metrics, beside bare Deno.serve giving the same bytes. `wrk` makes the load. */
import { execFileSync } from "node:child_process";
import { join } from "node:path";
import { median, range } from "d3-array";
import { DEMO_MODEL } from "../../../src/workflows/demo/install.ts";
import type { Benchmark } from "../benchmark.ts";
import { messagesOf, startChild } from "../child.ts";

function rate(url: string): number {
  const report = execFileSync("wrk", ["-t1", "-c32", "-d2s", url], { encoding: "utf8" });
  if (report.includes("Non-2xx")) throw new Error(report);
  return Number(/Requests\/sec:\s*([\d.]+)/.exec(report)![1]);
}

export const run: Benchmark = async (workspace) => {
  const { directory } = await workspace.synthetic();
  const children = [
    startChild("../../src/cli/main.ts", [
      "serve",
      "--data",
      directory,
      "--port",
      "0",
      "--json",
      "--log-level",
      "error",
    ]),
  ];
  try {
    const { url } = await messagesOf(children[0]!)<{ url: string }>();
    const tile = `${url}/v1/models/${DEMO_MODEL}/tiles/5/6/12.png?depth=30`;
    await Deno.writeFile(join(directory, "tile.png"), await (await fetch(tile)).bytes());
    children.push(startChild("bare-child.ts", [join(directory, "tile.png")]));
    const bare = `http://127.0.0.1:${await messagesOf(children[1]!)<number>()}/`;
    const pairs = range(5).map(() => [rate(tile), rate(bare)] as const);
    return [
      { name: "cached tile", value: median(pairs, ([ours]) => ours)!, unit: "a second" },
      { name: "bare Deno.serve", value: median(pairs, ([, theirs]) => theirs)!, unit: "a second" },
      {
        name: "time for one, against bare",
        value: median(pairs, ([ours, theirs]) => theirs / ours)!,
        unit: "times",
        target: 1 / 0.7,
      },
    ];
  } finally {
    for (const child of children) {
      child.kill();
      await child.stdin.close();
      await child.status;
    }
  }
};
