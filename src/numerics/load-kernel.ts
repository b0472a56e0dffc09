// `node scripts/build/all.js` makes these.
import bank from "../../dist/kernels/bank.js";
import dispersion from "../../dist/kernels/dispersion.js";
import fourier from "../../dist/kernels/fourier.js";
import polynomial from "../../dist/kernels/polynomial.js";
import products from "../../dist/kernels/products.js";
import receiver from "../../dist/kernels/receiver.js";
import whiten from "../../dist/kernels/whiten.js";

const BASE64 = {
  bank,
  dispersion,
  fourier,
  polynomial,
  products,
  receiver,
  whiten,
};

/** A new instance of a kernel, with a memory of its own. */
export function loadKernel<Exports>(name: keyof typeof BASE64): Exports & { memory: WebAssembly.Memory } {
  const text = atob(BASE64[name]), bytes = new Uint8Array(text.length).map((_, i) => text.charCodeAt(i));
  const { exports } = new WebAssembly.Instance(new WebAssembly.Module(bytes));
  return exports as Exports & { memory: WebAssembly.Memory };
}

/** Grows a kernel's memory to hold `bytes`. Growing detaches every view of it. */
export function reserve({ memory }: { memory: WebAssembly.Memory }, bytes: number): void {
  const more = Math.ceil((bytes - memory.buffer.byteLength) / 65536);
  if (more > 0) memory.grow(more);
}
