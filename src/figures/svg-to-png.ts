import { initWasm, Resvg } from "@resvg/resvg-wasm";
import { readFile } from "node:fs/promises";
import { createRequire } from "node:module";

// Arimo has the metrics of Arial and Helvetica, so the PNG and a browser's view of the SVG are laid out alike.
const FONTS = ["regular", "bold"].map((cut) => new URL(`../../dist/viewer/${cut}.ttf`, import.meta.url));

let fonts: Promise<Uint8Array[]> | undefined;

/** At two pixels to each of the SVG's, unless `zoom` says otherwise. */
export async function svgToPng(svg: string, zoom = 2): Promise<Uint8Array<ArrayBuffer>> {
  const fontBuffers = await (fonts ??= load());
  const renderer = new Resvg(svg, {
    font: { fontBuffers, defaultFontFamily: "Arimo", sansSerifFamily: "Arimo" },
    fitTo: { mode: "zoom", value: zoom },
  });
  // WebAssembly memory is not the garbage collector's to reclaim.
  try {
    const image = renderer.render();
    const png = new Uint8Array(image.asPng());
    image.free();
    return png;
  } finally {
    renderer.free();
  }
}

async function load(): Promise<Uint8Array[]> {
  const read = (name: string) => readFile(createRequire(import.meta.url).resolve(name));
  await initWasm(new Uint8Array(await read("@resvg/resvg-wasm/index_bg.wasm")));
  return Promise.all(FONTS.map((font) => readFile(font)));
}
