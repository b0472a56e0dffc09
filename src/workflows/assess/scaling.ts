/** The rules that give a model's layers the Vp, density and Q that it does not state. */
import { InputError } from "../../errors.ts";
import { scaledVp } from "../../formats/export/assumed-rock.ts";
import type { ProfileLayer } from "../../formats/export/merge-layers.ts";
import { readText } from "../../formats/table/read-text.ts";
import { readRunFile } from "../../formats/observations/run-file.ts";
import type { Place } from "../../geo/nearest.ts";
import { toRange } from "../../inversion/options.ts";
import { checkOptions } from "../../inversion/samplers.ts";
import { LayerStack } from "../../inversion/spline/layer-stack.ts";
import { birchDensity, brocherDensity } from "../../inversion/rock-scaling.ts";
import type { PriorOptions } from "../../inversion/spline/options.ts";
import { Catalogue } from "../../query/catalogue.ts";
import type { ModelSource } from "../../query/model-source.ts";
import { sample } from "../../query/sample.ts";
import { select } from "../../query/selection.ts";
import { commonPrior } from "../invert/priors.ts";

export type Scaled = Pick<ProfileLayer, "vp" | "density" | "shearLoss">;

export interface Scaling {
  /** One for each layer of rock, of which the first starts at `topKm`. A loss is 0 where there is no rule. */
  of(layers: ProfileLayer[], column: Place & { topKm: number; variable: string }): Scaled[];
  /** What to tell the reader if a rule is used. */
  notes: Record<keyof Scaled, string | undefined>;
}

/** Of `invert`, and where they were found. */
export interface InversionRules {
  prior: PriorOptions;
  source: string;
}

const OTHERWISE = "give --vpvs, and --reference-period with --qs, in place of --scaling";

/** `name` is "brocher", which has no such rules, "invert" or a run file. */
export async function readRules(name: string): Promise<InversionRules | undefined> {
  if (name === "brocher") return undefined;
  if (name === "invert") return { prior: checkOptions().prior, source: "invert's defaults" };
  if (!/\.toml$/i.test(name)) {
    throw new InputError(`--scaling must be brocher, invert or a run file's .toml, not ${name}`, {
      parameter: "scaling",
    });
  }
  const run = readRunFile(await readText(name), name);
  const { prior, sampler } = checkOptions({ prior: commonPrior(run.prior, name), sampler: run.sampler });
  if (sampler.kind === "transdimensional") {
    throw new InputError(`its sampler has no rules by sediment, crust and mantle: ${OTHERWISE}`, {
      file: name,
    });
  }
  return { prior, source: `the [prior] of ${name.split(/[\\/]/).at(-1)}` };
}

/** One rule at every depth. */
export function plainScaling(vpvs?: number): Scaling {
  return {
    of: (layers) =>
      layers.map((layer) => {
        const vp = layer.vp || (vpvs ? vpvs * layer.vs : scaledVp(layer.vs));
        return { vp, density: brocherDensity(vp), shearLoss: 0 };
      }),
    notes: {
      vp: vpvs
        ? `Vp is ${vpvs} times Vs, where the model has none.`
        : "Vp is scaled from Vs by Brocher (2005), where the model has none. That biases the residuals of a model " +
          "that was fitted with another rule: give --vpvs, or --scaling for one that Lithoscope inverted.",
      density: "Density is scaled from Vp by Brocher (2005), where the model has none.",
      shearLoss: undefined,
    },
  };
}

/** As the inversion scales each unit, with the model's mean sediment and Moho to part them. */
export function inversionScaling(model: ModelSource, rules: InversionRules, vpvs?: number): Scaling {
  const catalogue = new Catalogue(model.manifest);
  if (!catalogue.isStored("moho")) {
    throw new InputError(`${model.id} has no moho to part crust from mantle: ${OTHERWISE}`, {
      parameter: "scaling",
    });
  }
  const prior = { ...rules.prior, water_depth: 0, ...vpvs && { crust_vpvs: vpvs, mantle_vpvs: vpvs } };
  const [sedimentRatio = NaN, crustRatio = NaN] = [prior.sediment_vpvs ?? "brocher", prior.crust_vpvs ?? 1.75]
    .map((given) => {
      const [least, most] = toRange(given === "brocher" ? NaN : given);
      return Number(((least + most) / 2).toFixed(4));
    });
  const crustDensity = prior.crust_density === "birch" ? birchDensity : brocherDensity;

  const of: Scaling["of"] = (layers, { lon, lat, topKm, variable }) => {
    const read = (name: string, every: number[]): Float32Array =>
      sample(select(model, { variable: name }), { lon: [lon], lat: [lat] }, { every })("mean");
    const mohoKm = read("moho", [0])[0]!;
    if (Number.isNaN(mohoKm)) throw new InputError("it has no Moho there");
    const basementKm = topKm + (catalogue.isStored("sediment") && read("sediment", [0])[0] || 0);
    let km = topKm;
    const middles = layers.map(({ thicknessKm }) => (km += thicknessKm) - thicknessKm / 2);
    // Under anisotropy, Vp and density follow the Voigt average.
    const voigt = /^vs[vh]$/.test(variable) && catalogue.isStored("vs") ? read("vs", middles) : [];
    // Water only carries the depths at which Q changes.
    const stack = new LayerStack({ ...prior, water_depth: Math.max(topKm, 0) }, layers.length + 1);
    stack.clear();
    return layers.map((layer, i) => {
      const [vs, thickness, at] = [voigt[i] || layer.vs, layer.thicknessKm || 1, stack.layers.count];
      const isMantle = middles[i]! > mohoKm;
      if (isMantle) stack.addMantle(thickness, vs);
      else if (middles[i]! < basementKm) stack.addSediment(thickness, vs, sedimentRatio || 1);
      else stack.addCrust(thickness, vs, crustRatio);
      const { vp, density, lossS } = stack.layers;
      return {
        vp: vp[at]!,
        density: isMantle ? density[at]! : crustDensity(layer.vp || vp[at]!),
        shearLoss: lossS[at]!,
      };
    });
  };

  const ratio = (given: number): number | string => given > 0 ? given : "Brocher's (2005)";
  const { q } = prior;
  return {
    of,
    notes: {
      vp: `Where the model has no Vp, Vp/Vs is ${ratio(sedimentRatio)} in sediment, ${
        ratio(crustRatio)
      } in the crust and ${prior.mantle_vpvs} in the mantle, from ${rules.source}${
        vpvs ? " and --vpvs" : ""
      }.`,
      density: `Where it has no density, that follows Vp by ${
        prior.crust_density === "birch" ? "Birch's law" : "Brocher (2005)"
      } above the Moho, and Vs below it, from ${prior.mantle_density} at 4.5 km/s.`,
      shearLoss:
        `Where it has no Q, Qs is ${q.sediment} in sediment and ${q.crust} in the crust, and in the mantle ` +
        `${q.lithosphere} to 80 km, ${q.asthenosphere} to 220 km and ${q.deep} below.`,
    },
  };
}
