/** A profile in the model96 format of Computer Programs in Seismology (Herrmann, 2013). */
import { describeSource } from "../../../tiles/labels.ts";
import { printable } from "../../../tiles/printable.ts";
import type { ModelSource } from "../../query/model-source.ts";
import type { ProfileQuery } from "../../query/profile.ts";
import { FASTEST_VS, lossOfP, scaledVp, waterLayer } from "./assumed-rock.ts";
import type { ProfileLayer } from "./merge-layers.ts";
import { profileLayers } from "./profile-layers.ts";

/** The size of the arrays that the programs read a model into. */
const MOST_LAYERS = 200;

/** The mean profile as constant layers over a half-space. Lines 8 to 11, which are free, say what was assumed. */
export function profileModel96(model: ModelSource, query: ProfileQuery, warnings: string[] = []): string {
  const { header, layers, merged, topKm, bottomKm, waterKm, floorKm, vpSource } = profileLayers(
    model,
    query,
    MOST_LAYERS,
  );
  const merging = `${MOST_LAYERS + merged} layers are merged into ${MOST_LAYERS}`;
  if (merged > 0) {
    warnings.push(
      `${merging}, the most that Computer Programs in Seismology reads. --depths chooses other boundaries.`,
    );
  }
  const rock = layers.map((layer) => {
    const vp = Number.isNaN(layer.vp) ? scaledVp(layer.vs) : layer.vp;
    return { ...layer, vp, density: Number.isNaN(layer.density) ? scaledDensity(vp) : layer.density };
  });
  const origin = (name: "vp" | "density", scaling: string): string => {
    const missing = layers.filter((layer) => Number.isNaN(layer[name])).length;
    const own = `from the model${name === "vp" && vpSource ? `, as ${vpSource}` : ""}`;
    if (missing === 0) return own;
    return missing === layers.length ? scaling : `${own}, and in ${missing} layers ${scaling}`;
  };
  const km = (depth: number): string => `${Number(depth.toFixed(4))} km`;
  const top = waterKm > 0
    ? `Water to ${km(waterKm)}${
      waterKm === floorKm ? " from water_depth" : `, the first rock (water_depth is ${km(floorKm)})`
    }, with assumed Vp and density`
    : `Top is ${km(topKm)} below ${header.depthDatum === "surface" ? "the surface" : "sea level"}` +
      (topKm > 0
        ? "; above it is water or no data, LEFT OUT"
        : floorKm > 0
        ? `; water_depth of ${km(floorKm)} LEFT OUT`
        : "");
  const has = (name: keyof ProfileLayer): boolean => layers.some((layer) => layer[name] > 0);
  const q = has("pLoss")
    ? "Q from the model"
    : has("shearLoss")
    ? `Qs from the model, Qp from it and ${has("bulkLoss") ? "Qkappa" : "no bulk loss"}`
    : "No Q";
  return [
    "MODEL.01",
    printable(`${describeSource(header)} at lon ${query.lon}, lat ${query.lat}: ${model.manifest.title}`),
    "ISOTROPIC",
    "KGS",
    "SPHERICAL EARTH",
    "1-D",
    "CONSTANT VELOCITY",
    printable(`Vs is the mean of ${header.variable}, with no interval. ${q}. ${model.manifest.credit ?? ""}`)
      .trimEnd(),
    `Vp ${origin("vp", `scaled from Vs by Brocher (2005) eq. 9, with Vp/Vs held above Vs ${FASTEST_VS}`)}`,
    `Density ${
      origin("density", "scaled from Vp by Brocher (2005) eq. 1, which is fitted for Vp 1.5 to 8.5")
    }`,
    `${top}. The half-space continues the values at ${km(bottomKm)}${merged > 0 ? `. ${merging}` : ""}`,
    ["H(KM)", "VP(KM/S)", "VS(KM/S)", "RHO(GM/CC)", "QP", "QS", "ETAP", "ETAS", "FREFP", "FREFS"]
      .map((name) => name.padStart(11)).join(""),
    ...[...waterKm > 0 ? [waterLayer(waterKm)] : [], ...rock].map(row),
    "",
  ].join("\n");
}

/** The lines of such a file that say what was assumed or left out. */
export function assumptionsOf(model96: string): string[] {
  return model96.split("\n").slice(7, 11);
}

/** A Q of 0 stands for no loss. */
function row(layer: ProfileLayer): string {
  const { thicknessKm, vp, vs, density, shearLoss } = layer;
  const [qp, qs] = [lossOfP(layer), shearLoss]
    .map((loss) => loss > 0 ? Number((1 / loss).toPrecision(6)) : 0);
  return [thicknessKm, vp, vs, density, qp!, qs!, 0, 0, 1, 1]
    .map((value) => ` ${value.toFixed(4)}`.padStart(11)).join("");
}

/** Brocher (2005), eq. 1: the Nafe-Drake curve. Unlike the inversion's, it is not held below Vp 1.5. */
function scaledDensity(vp: number): number {
  return vp * (1.6612 + vp * (-0.4721 + vp * (0.0671 + vp * (-0.0043 + 0.000106 * vp))));
}
