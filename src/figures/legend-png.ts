import { legendJson } from "../../tiles/legend.ts";
import type { Style } from "../../tiles/style.ts";
import type { SliceView } from "../query/slice-view.ts";

export async function legendPng(view: SliceView, style: Style): Promise<Uint8Array<ArrayBuffer>> {
  // A server that only answers tiles never loads the DOM, the font or the rasteriser.
  const [{ legendSvg }, { svgToPng }] = await Promise.all([
    import("./legend-svg.ts"),
    import("./svg-to-png.ts"),
  ]);
  return svgToPng(legendSvg(legendJson(view, style)));
}
