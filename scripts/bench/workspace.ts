import { cp } from "node:fs/promises";
import { join } from "node:path";
import { messagesOf, startChild } from "./child.ts";

export interface BuildCost {
  stations: number;
  /** To store the stations and build, but not to simulate them. */
  seconds: number;
  megabytes: number;
}

type Built = BuildCost & { directory: string };

/** Temporary data directories, each built once however many benchmarks use it. */
export class Workspace {
  readonly #root = Deno.makeTempDirSync({ prefix: "lithoscope-bench-" });
  readonly #built = new Map<number, Built>();

  /** The synthetic model, with `scale` times the stations over `scale` times the area. */
  async synthetic(scale = 1): Promise<Built> {
    if (!this.#built.has(scale)) {
      const directory = join(this.#root, `scale-${scale}`);
      const child = startChild("build-child.ts", [directory, String(scale)]);
      this.#built.set(scale, { directory, ...await messagesOf(child)<BuildCost>() });
      await child.stdin.close();
      await child.status;
    }
    return this.#built.get(scale)!;
  }

  newFolder(): string {
    return Deno.makeTempDirSync({ dir: this.#root });
  }

  /** For a benchmark that changes the model. */
  async copyOfSynthetic(): Promise<string> {
    const copy = join(this.#root, crypto.randomUUID());
    await cp((await this.synthetic()).directory, copy, { recursive: true });
    return copy;
  }

  async [Symbol.asyncDispose](): Promise<void> {
    await Deno.remove(this.#root, { recursive: true });
  }
}
