import { readFileSync } from "node:fs";

const modules = new Map<string, WebAssembly.Module>();

/** A new instance, with a memory of its own, of a kernel that scripts/build/kernels.js compiled. */
export function loadKernel<Exports>(name: string): Exports & { memory: WebAssembly.Memory } {
  if (!modules.has(name)) {
    modules.set(
      name,
      new WebAssembly.Module(readFileSync(new URL(`../../dist/kernels/${name}.wasm`, import.meta.url))),
    );
  }
  return new WebAssembly.Instance(modules.get(name)!).exports as Exports & { memory: WebAssembly.Memory };
}
