/**
 * V8 sizes each thread's heap as if it had the machine to itself, and an idle thread never collects. Left to that, a
 * reading thread keeps several times what it uses.
 */
import { setFlagsFromString } from "node:v8";
import { runInNewContext } from "node:vm";

const LOOK_EVERY_MS = 30;
const LEAST_GROWTH_BYTES = 40 << 20;
const IDLE_MS = 1000;

/** Gives a function to call often during work. It collects once memory has grown, and again when the work is over. */
export function garbageCollector(): () => void {
  setFlagsFromString("--expose-gc");
  const collect: (options?: object) => void = runInNewContext("gc");
  const used = (): number => {
    const { heapUsed, external } = Deno.memoryUsage();
    return heapUsed + external;
  };
  let least = used(), lookedAt = 0, idle: ReturnType<typeof setTimeout> | undefined;

  function shrink(): void {
    collect({ type: "major", execution: "sync", flavor: "last-resort" });
    least = used();
    idle = undefined;
  }

  return () => {
    if (performance.now() - lookedAt < LOOK_EVERY_MS) return;
    const now = used(), hasGrown = now - least > Math.max(LEAST_GROWTH_BYTES, least / 4);
    if (hasGrown) collect();
    // Buffers are freed a little after a collection, so the least that is seen from now on is what it left.
    least = hasGrown ? used() : Math.min(least, now);
    if (hasGrown || idle !== undefined) {
      clearTimeout(idle);
      idle = setTimeout(shrink, IDLE_MS);
    }
    lookedAt = performance.now();
  };
}
