import process from "node:process";
import { InputError } from "../../errors.ts";

/** Turns Ctrl-C and SIGTERM into a signal, so that `work` can clear up after itself. */
export async function interruptible<T>(file: string, work: (signal: AbortSignal) => Promise<T>): Promise<T> {
  const controller = new AbortController();
  const stop = (): void => controller.abort(new InputError("interrupted, and not written", { file }));
  const names = Deno.build.os === "windows" ? ["SIGINT"] : ["SIGINT", "SIGTERM"];
  for (const name of names) process.on(name, stop);
  try {
    return await work(controller.signal);
  } finally {
    for (const name of names) process.off(name, stop);
  }
}
