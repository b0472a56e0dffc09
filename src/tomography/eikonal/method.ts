import { InputError } from "../../errors.ts";
import { KM_PER_DEGREE } from "../../geo/sphere.ts";
import { latticeOver } from "../lattice.ts";
import type { MapMethod } from "../method.ts";
import type { Path } from "../paths.ts";
import { type MapOptions, TooFewData } from "../problem.ts";
import { FEWEST_STATIONS, gatherFields, TOO_FEW } from "./fields.ts";
import { fieldMap, type FieldProblem, type FieldReport } from "./map.ts";
import { pictureField } from "./picture.ts";
import { TOO_FAR } from "./screen.ts";

const INSTEAD =
  "For a sparse array, use --method transdimensional, or least-squares for a quick map: they need only paths that cross";
/** Fewer sources than this tell little of their own errors. */
const FEW_SOURCES = 10;
const FEW_STATIONS = 30;
/** The wavelength at about 40 s, above which Shen (2014) corrects for finite frequency. */
const FOCUSING_KM = 160;
const NODES_PER_SPACING = 4;

function pose(paths: Path[], options: MapOptions, withAmplitudes: boolean): FieldProblem {
  const { period, smoothing, isotropic = false } = options;
  if (period === undefined) throw new InputError("a map from travel-time fields needs its period");
  if (smoothing !== undefined && !(smoothing > 0 && smoothing <= 2000)) {
    throw new InputError(`smoothing must be above 0 and at most 2000 km, not ${smoothing}`, {
      parameter: "smoothing",
    });
  }
  if (withAmplitudes && !paths.some(({ amplitude }) => amplitude)) {
    throw new TooFewData(
      `Helmholtz tomography needs amplitudes, and there are none at ${period} s. Add an amplitude column, or ` +
        "use --method eikonal",
    );
  }
  const { times, sources, ...array } = gatherFields(paths, period, withAmplitudes);
  const { stations, fields, spacingKm, wavelengthKm } = array;
  if (fields.length === 0) {
    throw new TooFewData(
      `the array is too sparse for travel-time fields at ${period} s: of its ${stations.length} stations, no source ` +
        `has ${FEWEST_STATIONS} beyond a wavelength (${wavelengthKm.toPrecision(3)} km). ${INSTEAD}`,
    );
  }
  const lattice = latticeOver(
    stations.map(({ lon, lat }) => [lon, lat]),
    {
      ...options,
      wantedNodes: 60_000,
      leastStep: Math.min(5, spacingKm / NODES_PER_SPACING / KM_PER_DEGREE),
    },
  );
  // A wave says little of what is much finer than its length, and differences over less are mostly noise.
  const leastRadiusKm = smoothing ?? wavelengthKm / 2;
  const gathered: FieldProblem["gathered"] = [times.counts(), sources.counts()];
  return { ...array, lattice, paths: paths.length, leastRadiusKm, isotropic, gathered };
}

function fieldMethod(withAmplitudes: boolean): MapMethod<FieldProblem, FieldReport> {
  return {
    hasUncertainty: true,
    hasLocalErrors: true,
    picture: (paths, period, source) =>
      pictureField(paths, period, { source, checks: withAmplitudes ? "amplitudes" : "times" }),
    pose: (paths, options) => pose(paths, options, withAmplitudes),
    makeMap: (problem, _, progress) => fieldMap(problem, progress),
    describe: ({ median, spacingKm, anisotropic, rejected }) => [
      ...median
        ? [
          `At the median node: ${median.velocity.toPrecision(4)} km/s with an error of ${
            median.sd.toPrecision(2)
          }, ` +
          `from ${sourcesText(Math.round(median.sources))}`,
          `Stations are ${km(spacingKm)} apart, and a fit's radius is ${
            km(median.radiusKm)
          }. Times scatter by ` +
          `${median.timeNoise.toPrecision(2)} s.`,
        ]
        : [],
      ...anisotropic === undefined
        ? []
        : [`Anisotropy is resolved at ${Math.round(100 * anisotropic)}% of nodes.`],
      ...rejected.slice(0, 8).map(({ kind, name, reason }) => `Rejected ${kind} ${name}: ${reason}.`),
      ...rejected.length > 8 ? [`${rejected.length} are rejected in all; --json lists them.`] : [],
    ],
    warnings: ({ nodes, sources, noiseSources, wavelengthKm, counts }) => {
      const stations = counts.find(({ what }) => what === "stations")!.kept;
      const commonest = counts[0]!.dropped[0]?.reason;
      return nodes === 0
        ? [
          sources === 0 && commonest !== TOO_FEW && commonest !== TOO_FAR
            ? `every source is rejected, most often because ${commonest}. --figure draws a source's times.`
            : `the array is too sparse or too narrow for travel-time fields: no node is surrounded by stations and two wavelengths from enough sources. ${INSTEAD}.`,
        ]
        : [
          stations < FEW_STATIONS &&
          `the array is sparse: each fit takes in most of its ${stations} stations, so the map has little detail. ${INSTEAD}.`,
          sources < FEW_SOURCES &&
          `the map has only ${sourcesText(sources)}. That is too few to average out the ` +
            "waves' interference or to measure the errors, so it is only a first look.",
          !withAmplitudes && 2 * noiseSources < sources && wavelengthKm > FOCUSING_KM &&
          "earthquake waves this long are focused and interfere, which the map and its errors leave out. With " +
            "amplitudes, use --method helmholtz.",
          withAmplitudes && noiseSources > 0 &&
          "some sources are stations. Normalised noise loses its amplitudes, and then --method eikonal suits it.",
        ];
    },
  };
}

function sourcesText(count: number): string {
  return `${count} source${count === 1 ? "" : "s"}`;
}

function km(value: number): string {
  return `${Number(value.toPrecision(2))} km`;
}

export const eikonal: MapMethod<FieldProblem, FieldReport> = fieldMethod(false);
export const helmholtz: MapMethod<FieldProblem, FieldReport> = fieldMethod(true);
