/** The mean profile at a place as constant layers, with a boundary on every discontinuity. */
import { pairs } from "d3-array";
import { InputError } from "../../errors.ts";
import { BLOCK_NODES, offsetInBlock } from "../../geo/grid.ts";
import { isShearSpeed } from "../../posterior/variables.ts";
import type { AnswerHeader } from "../../query/answers.ts";
import { Catalogue } from "../../query/catalogue.ts";
import { parseDepths } from "../../query/depth.ts";
import type { ModelSource } from "../../query/model-source.ts";
import { checkPlace } from "../../query/place.ts";
import type { ProfileQuery } from "../../query/profile.ts";
import { sample } from "../../query/sample.ts";
import { select } from "../../query/selection.ts";
import { NODE_DEPTH_PLANE } from "../../volume/block.ts";
import { justAbove, unite } from "../../volume/depth-axis.ts";
import type { Field } from "../../volume/field.ts";
import { averageLayers, mergeLayers, type ProfileLayer, PROPERTIES } from "./merge-layers.ts";

export interface ProfileLayers {
  header: AnswerHeader;
  /** The last is the half-space, with no thickness. */
  layers: ProfileLayer[];
  topKm: number;
  bottomKm: number;
  /** Above 0 only where the model says that water lies on the first layer. */
  waterKm: number;
  /** The model's `water_depth` here, or NaN. */
  floorKm: number;
  /** What Vp is read from, where that is not `vp`. */
  vpSource?: string;
  /** How many layers were lost by merging, to keep to the limit. */
  merged: number;
}

/** Boundaries are rounded to what the file holds, so that thicknesses add up to depths. */
const rounded = (km: number): number => Math.round(km * 1e4) / 1e4;

/** `most` counts the half-space and any water. */
export function profileLayers(
  model: ModelSource,
  query: ProfileQuery,
  most: number = Infinity,
): ProfileLayers {
  const { lon, lat } = query;
  checkPlace(lon, lat);
  const catalogue = new Catalogue(model.manifest);
  const { header, field } = select(model, { variable: chooseShear(model, catalogue, query) });
  const read = (variable: string, unit: string | undefined, depths: number[]): Float32Array =>
    catalogue.isStored(variable) && (unit === undefined || catalogue.unit(variable) === unit)
      ? sample(select(model, { variable }), { lon: [lon], lat: [lat] }, { every: depths })("mean")
      : new Float32Array(depths.length).fill(NaN);
  const vpNames = chooseVp(catalogue, header.variable);
  const readLoss = (names: string[], depths: number[]): Float32Array =>
    read(names.find((name) => catalogue.isStored(name)) ?? "", undefined, depths).map((q) =>
      q > 1 ? 1 / q : NaN
    );
  const layersAt = (depths: number[]): ProfileLayer[] => {
    const [vpv, vph] = vpNames.map((name) => read(name, "km/s", depths));
    // The Voigt average, for weak anisotropy and eta near 1.
    const vp = vph ? vph.map((h, i) => Math.sqrt((vpv![i]! ** 2 + 4 * h ** 2) / 5)) : vpv!;
    // Beside vsv and vsh, the ratio is to their Voigt average, which is `vs`.
    const ratio = read("vpvs", "", depths), voigt = ratio.some(Boolean) ? read("vs", "km/s", depths) : [];
    const [shearLoss, pLoss, bulkLoss] = Q_NAMES.map((names) => readLoss(names, depths));
    const density = read("density", "g/cm3", depths);
    return Array.from(read(header.variable, "km/s", depths), (vs, i) => ({
      thicknessKm: 0,
      vs,
      vp: vp[i] || (voigt[i] || vs) * ratio[i]!,
      density: density[i]!,
      shearLoss: shearLoss![i]!,
      pLoss: pLoss![i]!,
      bulkLoss: bulkLoss![i]!,
    }));
  };

  const levels = field.spec.layered ? nodeDepths(field, lon, lat) : [...field.levels];
  const isUpperSide = (km: number, i: number): boolean => km === justAbove(levels[i + 1] ?? NaN);
  const jumps = levels.filter((km, i) =>
    i > 0 && (km === levels[i - 1] || isUpperSide(levels[i - 1]!, i - 1))
  );
  if (field.spec.moho) jumps.push(...read("moho", "km", [0]).filter(Number.isFinite));
  const asked = query.depths === undefined ? undefined : unite(parseDepths(query.depths).map(rounded));
  const bounds = unite(
    [...levels.filter((km, i) => !isUpperSide(km, i)), ...jumps, ...asked ?? []].map(rounded),
  )
    .filter((km) => !asked || km >= asked[0]! && km <= asked.at(-1)!);
  const fine = layersAt(pairs(bounds, (top, bottom) => (top + bottom) / 2));
  fine.forEach((layer, i) => layer.thicknessKm = bounds[i + 1]! - bounds[i]!);

  const [first, last] = [fine.findIndex(({ vs }) => vs > 0), fine.findLastIndex(({ vs }) => vs > 0)];
  if (first < 0) {
    throw new InputError(`the model has no layer of ${header.variable} at lon ${lon}, lat ${lat}`);
  }
  const gap = fine.findIndex(({ vs }, i) => i > first && i < last && !(vs > 0));
  if (gap >= 0) {
    throw new InputError(
      `the model has no ${header.variable} just below ${
        bounds[gap]
      } km here, and model96 cannot hold a gap. ` +
        "Give depths on one side of it",
      { parameter: "depths" },
    );
  }

  const kept = new Set(asked ? [...asked, ...jumps.map(rounded)] : bounds);
  const groups: ProfileLayer[][] = [], isJump: boolean[] = [], marked = new Set(jumps.map(rounded));
  for (let i = first; i <= last; i++) {
    const isSame = !asked && i > first &&
      PROPERTIES.every((name) => Object.is(fine[i]![name], fine[i - 1]![name]));
    if (i === first || kept.has(bounds[i]!) && !isSame) {
      groups.push([]);
      isJump.push(marked.has(bounds[i]!));
    }
    groups.at(-1)!.push(fine[i]!);
  }
  const [topKm, bottomKm] = [bounds[first]!, bounds[last + 1]!];
  const [bottom] = layersAt([bottomKm]);
  const layers = [
    ...groups.map(averageLayers),
    bottom!.vs > 0 ? bottom! : { ...fine[last]!, thicknessKm: 0 },
  ];

  // The sea floor may lie between the last level in water and the first in rock.
  const floorKm = rounded(read("water_depth", "km", [0])[0]!);
  const isSea = floorKm > 0 && floorKm >= (bounds[first - 1] ?? topKm) && floorKm <= topKm;
  if (isSea) layers[0]!.thicknessKm += topKm - floorKm;
  // Between nodes, the floor and the speeds are interpolated apart. The water then ends at the first rock.
  const isUnderWater = floorKm > 0 && topKm > 0 && (floorKm > topKm || (!!field.spec.layered && first > 0));
  const waterKm = isSea ? floorKm : isUnderWater ? topKm : 0;
  const vpSource = vpNames.length > 1
    ? "the Voigt average of vpv and vph"
    : vpNames.find((name) => name !== "vp");
  const merged = Math.max(0, layers.length + Number(waterKm > 0) - most);
  if (merged > 0) {
    layers.unshift(...mergeLayers(layers.splice(0, groups.length), isJump, groups.length - merged));
  }
  return { header, layers, merged, topKm, bottomKm, waterKm, floorKm, vpSource };
}

const Q_NAMES = [["qs", "qmu", "q_s", "q_mu"], ["qp", "q_p"], ["qkappa", "q_kappa", "qk"]];

/** Failing `vp`, the P speed that is polarised as the shear speed is; or both, to be averaged. */
function chooseVp(catalogue: Catalogue, shear: string): string[] {
  const has = (name: string): boolean => catalogue.isStored(name) && catalogue.unit(name) === "km/s";
  const alike = ["vp", shear.replace("vs", "vp")].find(has);
  const polarised = ["vpv", "vph"].filter(has);
  return alike || polarised.length === 0 ? [alike ?? "vp"] : polarised;
}

function chooseShear(model: ModelSource, catalogue: Catalogue, { variable, minus }: ProfileQuery): string {
  if (minus) throw new InputError("model96 holds an Earth model, not a difference", { parameter: "minus" });
  const speeds = catalogue.variables.filter((name) => isShearSpeed(name) && catalogue.unit(name) === "km/s");
  if (variable === undefined && !catalogue.shear && speeds.length > 1) {
    throw new InputError(`model96 holds one shear speed, so set variable to one of ${speeds.join(", ")}`, {
      parameter: "variable",
    });
  }
  const name = variable === undefined ? catalogue.shear ?? speeds[0] : catalogue.find(variable);
  const isProfile = name && catalogue.variables.includes(name) && !model.manifest.axis;
  if (isProfile && isShearSpeed(name) && catalogue.unit(name) === "km/s") return name;
  throw new InputError(
    `model96 needs vs, vsv, vsh, vs_voigt or vs_iso in km/s by depth, and ${
      name ? `${name} is not that` : `${model.id} has none; name one with --columns vs=NAME when importing`
    }`,
    {
      parameter: "variable",
    },
  );
}

/** Of the nodes that a place is read from, in order. One that is there twice is a boundary. */
function nodeDepths(field: Field, lon: number, lat: number): number[] {
  const { grid, window } = field.spec;
  const [x, y] = grid.locate(lon, lat, window);
  const depths: number[] = [];
  if (Number.isNaN(x + y)) return depths;
  for (const column of new Set([Math.floor(x), Math.ceil(x) % grid.spec.columns])) {
    for (const row of new Set([Math.floor(y), Math.ceil(y)])) {
      const plane = field.plane(NODE_DEPTH_PLANE).get(grid.blockOf(column, row)) ?? [];
      for (let at = offsetInBlock(column, row); at < plane.length; at += BLOCK_NODES) depths.push(plane[at]!);
    }
  }
  return depths.filter(Number.isFinite).sort((a, b) => a - b);
}
