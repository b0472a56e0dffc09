/**
 * Tiles a second for 32 clients, beside a server that renders on one thread: the checkout that `BASELINE` names, or
 * else this one with no pool. The clients are bare sockets, because they share the cores with the server.
 */
import { median, range } from "d3-array";
import type { Benchmark, Figure } from "../benchmark.ts";
import { type Server, startServer } from "../server.ts";

const CLIENTS = 32;
const ROUND_MS = 2000;
const WARM_UP_TILES = 2000;
const [encoder, decoder] = [new TextEncoder(), new TextDecoder("latin1")];

/** Tiles a second, the server's CPU time for each, and their number. */
type Round = [rate: number, cpuMs: number, count: number];

async function load(server: Server, nextTile: () => string): Promise<Round> {
  const { hostname, port, pathname } = new URL(server.model);
  const [start, cpu] = [performance.now(), server.cpuSeconds()];
  let count = 0;
  await Promise.all(
    range(CLIENTS).map(async () => {
      using socket = await Deno.connect({ hostname, port: Number(port) });
      const buffer = new Uint8Array(1 << 17);
      for (; performance.now() - start < ROUND_MS; count++) {
        await socket.write(
          encoder.encode(`GET ${pathname}/tiles/${nextTile()} HTTP/1.1\r\nhost: ${hostname}\r\n\r\n`),
        );
        let read = (await socket.read(buffer))!;
        const head = decoder.decode(buffer.subarray(0, Math.min(read, 700)));
        if (!head.startsWith("HTTP/1.1 200")) throw new Error(head);
        const length = head.indexOf("\r\n\r\n") + 4 + Number(/content-length: (\d+)/i.exec(head)![1]);
        while (read < length) read += (await socket.read(buffer))!;
      }
    }),
  );
  return [1000 * count / (performance.now() - start), 1000 * (server.cpuSeconds() - cpu) / count, count];
}

export const run: Benchmark = async (workspace) => {
  const checkout = Deno.env.get("BASELINE");
  await using pooled = await startServer(await workspace.copyOfSynthetic());
  await using single = await startServer(
    await workspace.copyOfSynthetic(),
    checkout ? [] : ["--read-threads", "0"],
    checkout,
  );

  async function compare(
    name: string,
    nextTile: () => string,
    target: number,
  ): Promise<Figure[]> {
    await Promise.all([pooled, single].map(async (server) => {
      for (let count = 0; count < WARM_UP_TILES;) count += (await load(server, nextTile))[2];
    }));
    const kept: [Round, Round][] = [];
    while (kept.length < 3) kept.push([await load(pooled, nextTile), await load(single, nextTile)]);
    return [
      ...["with the pool", "on one thread"].flatMap((how, i) => [
        { name: `${name} tiles ${how}`, value: median(kept, (round) => round[i]![0])!, unit: "a second" },
        { name: "CPU time for one", value: median(kept, (round) => round[i]![1])!, unit: "ms" },
      ]),
      {
        name: "time for one, against one thread",
        value: median(kept, ([[ours], [theirs]]) => theirs / ours)!,
        unit: "times",
        target,
      },
    ];
  }

  let n = 0;
  const fresh = (): string =>
    `6/${12 + ++n % 5}/${23 + n % 3}.png?depth=${(5 + n * 0.6180339) % 145}&rescale=3,5`;
  return [
    ...await compare("uncached", fresh, 1 / 1.6),
    ...await compare("cached", () => "5/6/12.png?depth=30", 1),
  ];
};
