/** The layered model of Computer Programs in Seismology (Herrmann, 2013). */
import { InputError } from "../../errors.ts";
import { MODEL_RADIUS_KM } from "../../geo/sphere.ts";
import { checkRock, type Layer } from "../../forward/check-layers.ts";
import { headText, type SourceFile } from "../archive/source-file.ts";
import { looseRows } from "../table/lines.ts";
import { assumedBaseWarning, cutLayersWarning, likelyBaseKm } from "./layers.ts";

/** In km, km/s and g/cm3. The last layer is the half-space, whatever its thickness. */
export type Model96Layer = Layer;

export function isModel96(file: SourceFile | string): boolean {
  return /^\s*"?MODEL(\.\d+)?[ \t",;]*[\r\n][^]*ISOTROPIC/i.test(
    typeof file === "string" ? file : headText(file),
  );
}

/** With `mayBeTransverse`, a layer may have a second line, of Vph, Vsh and √(F / ρ), under one of Vpv and Vsv. */
export function readModel96(
  source: Uint8Array | string,
  file: string,
  warnings: string[] = [],
  mayBeTransverse = false,
): Model96Layer[] {
  const lines = looseRows(source, file).filter(({ cells }) => cells.length > 0);
  const refuse = (reason: string, line?: number): never => {
    throw new InputError(reason, { file, line });
  };
  if (!/^MODEL/i.test(lines[0]?.text ?? "")) refuse("a model96 file begins with MODEL.01", 1);
  const isTransverse = mayBeTransverse &&
    lines.some(({ text, line }) => line > 2 && /^TRANSVERSE\W+ISOTROPIC$/i.test(text));
  const last = isTransverse ? /^VPH\b.*\bVSH\b.*\bVPF\b/i : /^HR?\b.*\bVP\b/i;
  const heading = lines.findIndex(({ text }, i) => i > 1 && last.test(text));
  if (isTransverse && heading < 0) {
    refuse("a TRANSVERSE ISOTROPIC header must end with a line naming VPH, VSH and VPF");
  }
  const header = lines.slice(0, heading < 0 ? 12 : heading + 1);
  const other = header.find(({ text, line }) =>
    line > 2 &&
    (/^(ANISOTROPIC|[23]-D|VARIABLE|MKS)/i.test(text) || !isTransverse && /^TRANSVERSE/i.test(text))
  );
  if (other) {
    refuse(
      `only isotropic 1-D models of constant layers in KGS can be read, not "${other.text}"`,
      other.line,
    );
  }
  const body = lines.slice(header.length), rows = body.filter((_, i) => !isTransverse || i % 2 === 0);
  if (rows.length === 0) refuse("it has no layers below its 12 lines of header");
  const width = Math.max(4, rows[0]!.numbers?.length ?? 10);
  const above = rows.findLastIndex(({ numbers }) => numbers?.[0]! < 0);
  // Values up to 1 are 1/Q.
  const quality = (value = 0): number => value > 1 ? value : 1 / Math.abs(value);
  const layers = rows.map(({ numbers, line }, i): Model96Layer => {
    if (numbers?.length !== width) {
      return refuse(`the layer must be ${width} numbers, from H, VP, VS and RHO on`, line);
    }
    const [h = 0, vp = 0, vs = 0, density = 0, qp, qs] = numbers;
    // A negative thickness marks the layers above the model's reference depth, which are the top ones.
    if (Math.abs(h) > MODEL_RADIUS_KM || i < above && h > 0) {
      refuse(
        `a layer cannot be ${h > MODEL_RADIUS_KM ? h : rows[above]?.numbers?.[0] ?? h} km thick here`,
        line,
      );
    }
    checkRock(vp, vs, density, { file, line });
    const layer = { thickness: Math.abs(h), vp, vs, density, qp: quality(qp), qs: quality(qs), line };
    if (!isTransverse) return layer;
    const second = body[2 * i + 1]?.numbers;
    if (second?.length !== 3) return refuse("the layer must be followed by a line of VPH, VSH and VPF", line);
    const [vph = 0, vsh = 0, vpf = 0] = second, phi = (vp / vph) ** 2;
    if (!(vph > 0 && vph < 20 && vsh >= 0 && vpf >= 0) || (vsh === 0) !== (vs === 0)) {
      refuse(
        `VPH ${vph}, VSH ${vsh} and VPF ${vpf} must be in km/s, with VSH 0 where VSV is and nowhere else`,
        line + 1,
      );
    }
    if (vsh === 0) return { ...layer, phi };
    return { ...layer, vp: vph, xi: (vsh / vs) ** 2, phi, eta: vpf ** 2 / (vph ** 2 - 2 * vs ** 2) };
  });
  if (above >= 0) {
    const km = layers.slice(0, above + 1).reduce((sum, { thickness }) => sum + thickness, 0);
    warnings.push(
      `${file}: a negative thickness puts ${km} km above the model's datum. Depth is counted from the top of it.`,
    );
  }
  return layers;
}

/** Depth, Vp, Vs and density at the top and at the base of each layer. */
export function model96Rows(
  layers: Model96Layer[],
  maxDepthKm: number | undefined,
  warnings: string[],
): number[][] {
  const tops = [0];
  for (const { thickness } of layers) tops.push(Number((tops.at(-1)! + thickness).toFixed(6)));
  const given = tops.pop()!;
  const baseKm = maxDepthKm ?? (given > tops.at(-1)! ? given : likelyBaseKm(tops) || 100);
  if (maxDepthKm === undefined && baseKm !== given) warnings.push(assumedBaseWarning(baseKm));
  if (baseKm <= tops.at(-1)!) warnings.push(cutLayersWarning(baseKm));
  return layers.flatMap(({ vp, vs, density }, i) => {
    const [top, base] = [tops[i]!, Math.min(tops[i + 1] ?? baseKm, baseKm)];
    return top < base ? [[top, vp, vs, density], [base, vp, vs, density]] : [];
  });
}

export function model96AsTable(
  bytes: Uint8Array,
  name: string,
  maxDepthKm: number | undefined,
  warnings: string[],
): string {
  const rows = model96Rows(readModel96(bytes, name, warnings), maxDepthKm, warnings);
  return ["depth (km),vp (km/s),vs (km/s),density (g/cm3)", ...rows, ""].join("\n");
}
