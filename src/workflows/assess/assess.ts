/** Sets a model against observed maps, ready for the job that predicts them. */
import { extent, median } from "d3-array";
import { latticeOf, nodesOf } from "../../analysis/lattice.ts";
import { groupByRegion, type Region } from "../../analysis/regions.ts";
import { convergenceNote } from "../../tomography/convergence.ts";
import { InputError } from "../../errors.ts";
import { type Bounds, longitudeSpan } from "../../geo/bounds.ts";
import { KM_PER_DEGREE } from "../../geo/sphere.ts";
import { mapSampler } from "../../observations/dispersion-map.ts";
import type { ModelSource } from "../../query/model-source.ts";
import type { Observed } from "./observed.ts";
import { resultLabels } from "./results.ts";
import { type StackOptions, Stacks } from "./stacks.ts";
import type { OnProgress } from "../../jobs/progress.ts";
import type { AssessInput } from "./assess-kind.ts";

export interface AssessOptions extends StackOptions {
  regions: Region[];
  step?: number;
  /** The least sd of an observation, in km/s and in percent of it. */
  error?: number;
  errorPercent?: number;
  sigmas: number;
  referencePeriod?: number;
}

/** A cone of this radius, in cells, smooths as much as the mean over a square cell does. */
const CONE = 0.75;
/** A model whose nodes are further apart, as a 1-D one's are, is read at every degree. */
const COARSEST_STEP = 5;

export function planAssessment(
  model: ModelSource,
  observed: Observed,
  options: AssessOptions,
  onProgress?: OnProgress,
): AssessInput {
  const { kind, regions, error = 0, errorPercent = 0, sigmas, rules } = options;
  const referencePeriod = options.referencePeriod ??
    (rules?.prior.attenuation ? rules.prior.reference_period : undefined);
  const isFlat = rules?.prior.spherical === false;
  const { grid: { spec }, manifest: { plan, isGrid } } = model;
  const step = options.step ?? (spec.step > COARSEST_STEP ? 1 : undefined);
  // Nodes between stations hold nothing that the stations do not.
  const stride = isGrid ? 1 : Math.max(1, Math.floor(plan.spacingKm / KM_PER_DEGREE / spec.step));
  const lattice = latticeOf(model, { within: boundsOf(observed), step, stride });
  const nodes = nodesOf(lattice);
  const places = Array.from(nodes.lon, (lon, i) => ({ lon, lat: nodes.lat[i]! }));
  const smoothingKm = CONE * KM_PER_DEGREE * (step ?? stride * spec.step);

  const periods = observed.maps.map(({ period }) => period);
  const [value, sd] = [
    new Float32Array(periods.length * places.length),
    new Float32Array(periods.length * places.length),
  ];
  observed.maps.forEach((map, k) => {
    onProgress?.("Resampling the maps", k, periods.length);
    const [speedAt, sdAt] = [mapSampler(map, smoothingKm), map.sd && mapSampler(map.sd, smoothingKm)];
    places.forEach((place, node) => {
      const speed = value[k * places.length + node] = speedAt(place);
      sd[k * places.length + node] = Math.max(sdAt?.(place) || 0, error, speed * errorPercent / 100);
    });
  });
  const columns = new Stacks(model, options);
  const stacks = places.map((place, node) => {
    onProgress?.("Reading the model", node, places.length);
    return periods.some((_, k) => value[k * places.length + node]! > 0) ? columns.at(place) : null;
  });
  if (!stacks.some(Boolean)) {
    throw new InputError(
      `${model.id} has no whole column under the maps${columns.refusal ? `: ${columns.refusal}` : ""}`,
    );
  }
  if (referencePeriod !== undefined && !columns.hasLoss) {
    throw new InputError(`${model.id} has no Q to correct for: give --qs`, { parameter: "reference-period" });
  }

  const floors = [
    observed.maps.some((map) => map.sd) && "the maps' own",
    error > 0 && `${error} km/s`,
    errorPercent > 0 && `${errorPercent}% of the observed speed`,
  ].filter(Boolean);
  const notes = [
    `Residuals are observed minus predicted ${kind} velocity, from the mean of ${columns.variable} on a ${
      isFlat ? "flat" : "spherical"
    } Earth, ` +
    (referencePeriod
      ? `corrected for Q from ${referencePeriod} s${
        options.qs ? ` (Qs ${options.qs} where the model has none)` : ""
      }.`
      : "with no correction for Q."),
    floors.length === 0
      ? "The maps state no error, so there are no residuals in standard deviations: give --error or --error-percent."
      : `In standard deviations, they are divided by the observation's sd alone, which is ${
        floors.length > 1 ? "the largest of " : ""
      }${floors.join(" and ")}.`,
    ...columns.assumptions,
  ];
  if (options.vpvs && !columns.scaled.has("vp")) {
    notes.push("The model has its own Vp, so --vpvs is not used.");
  }
  const { kept, dropped } = columns.marine;
  if (dropped > 0) {
    notes.push(`Nodes under more than ${options.maxWater} km of water are left out: ${dropped}.`);
  }
  if (kept > 0) {
    notes.push(
      `Nodes under water: ${kept} of ${stacks.filter(Boolean).length}. If the maps were measured on land, ` +
        "these can dominate the RMS at short periods: --max-water 0 leaves them out.",
    );
  }
  const doubt = convergenceNote(observed.model?.manifest.axis);
  if (doubt) notes.push(`The maps' own errors are in doubt. ${doubt}`);
  const tooLong = observed.maps.find(({ period, cells }) =>
    period * median(cells, (cell) => cell.value)! / 2 > columns.shallowestBottomKm
  );
  if (tooLong) {
    notes.push(
      `From ${tooLong.period} s, half a wavelength reaches below the model (${columns.shallowestBottomKm} km at its shallowest), where its last values are continued.`,
    );
  }
  const title = `${observed.name} minus ${model.id}: ${kind} residuals`;
  const labels = resultLabels(
    title,
    `The maps are ${observed.name}. ${notes.join(" ")}`,
    model,
    ...observed.model ? [observed.model] : [],
  );
  return {
    prediction: { kind, periods, referencePeriod, isFlat, stacks },
    observed: { value, sd: floors.length > 0 ? sd : undefined },
    sigmas,
    grid: { ...lattice, ...labels, depthDatum: "surface", axis: { name: "period", unit: "s" } },
    groups: groupByRegion(regions, nodes),
    notes,
  };
}

function boundsOf({ maps }: Observed): Bounds {
  const cells = maps.flatMap((map) => map.cells);
  const [west, east] = longitudeSpan(cells.map(({ lon }) => lon));
  const [south, north] = extent(cells, ({ lat }) => lat) as [number, number];
  return [west, south, east, north];
}
