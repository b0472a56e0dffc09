import type { Command } from "commander";
import { number, text } from "../../routes/plain-parameters.ts";
import { parseNumber } from "../../routes/parse-numbers.ts";
import { readLayerTable } from "../formats/models/layer-table.ts";
import { readText } from "../formats/table/read-text.ts";
import {
  CURVES,
  DEFAULT_GAUSSIAN,
  DEFAULT_PERIODS,
  DEFAULT_RAY_PARAMETER,
  predict,
  type Prediction,
} from "../forward/prediction.ts";
import { parseRayParameter } from "../forward/ray-parameter.ts";
import { ANISOTROPIC_PARAMETERS, KERNEL_PARAMETERS } from "../forward/sensitivity.ts";
import { addAction } from "./shell/flags.ts";
import { note, print, printJson } from "./shell/terminal.ts";
import { textTable } from "./shell/text-table.ts";

const TITLES = ["Rayleigh phase", "Rayleigh group", "Love phase", "Love group"];

export function addForwardCommand(program: Command): void {
  const command = program.command("forward")
    .description("The dispersion, H/V and receiver function that a layered model predicts.")
    .argument(
      "<layers>",
      "A model96 file, or rows of thickness or depth, Vp, Vs and density, the half-space last.",
    )
    .option("--spherical", "Flatten a spherical Earth for the surface waves.")
    .option("--kernels", "Add the sensitivity of each velocity to each layer's Vs, Vp, density and any xi.");
  addAction(command, {
    columns: text("What the columns hold, where headings do not say, as in top=1,vs=2,vp=3,density=4.")
      .optional(),
    periods: text(`Seconds, as a comma list. Default: ${DEFAULT_PERIODS}.`).optional(),
    reference_period: number(
      "reference-period",
      "Correct for Q, taking the layers' speeds to be those at this period.",
    ).optional(),
    ray_parameter: text(`In s/km, s/degree or s/radian. Default: ${DEFAULT_RAY_PARAMETER} s/km.`).optional(),
    gaussian: number("gaussian", `The width a of the unit-peak Gaussian. Default: ${DEFAULT_GAUSSIAN}.`)
      .optional(),
  }, async (flags, file: string, { spherical, kernels }: { spherical?: boolean; kernels?: boolean }) => {
    const periods = flags.periods?.split(",").map((period) => parseNumber(period, "periods"));
    const warnings: string[] = [],
      layers = readLayerTable(await readText(file), file, warnings, flags.columns);
    for (const warning of warnings) note(`warning: ${warning}`);
    const prediction = predict(layers, {
      periods,
      spherical,
      kernels,
      referencePeriod: flags.reference_period,
      rayParameter: flags.ray_parameter === undefined ? undefined : parseRayParameter(flags.ray_parameter),
      gaussian: flags.gaussian,
    });
    if (flags.json) return printJson(prediction);
    print(
      [
        ...prediction.note ? [prediction.note] : [],
        dispersionText(prediction, spherical),
        ...kernelTexts(prediction),
        receiverText(prediction),
      ].join(
        "\n\n",
      ),
    );
  });
}

function fixed(value: number | null | undefined): string | null {
  return value?.toFixed(5).replace(/^-(?=[0.]+$)/, "") ?? null;
}

function dispersionText(prediction: Prediction, spherical = false): string {
  const rows = prediction.periods.map((period, i) => [
    period,
    ...[...CURVES, "rayleighHV" as const].map((name) => fixed(prediction[name][i])),
  ]);
  return `Fundamental modes of a ${
    spherical ? "spherical" : "flat"
  } Earth, in km/s. A dash: no trapped mode.\n\n` +
    textTable(["period (s)", ...TITLES, "H/V"], rows);
}

function kernelTexts({ kernels, periods }: Prediction): string[] {
  if (!kernels) return [];
  const [names, headings] = kernels.lovePhase.xi
    ? [ANISOTROPIC_PARAMETERS, ["Vsv", "Vph", "density", "xi"]]
    : [KERNEL_PARAMETERS, ["Vs", "Vp", "density"]];
  return CURVES.map((curve, c) => {
    const rows = periods.flatMap((period, p) =>
      kernels.top.map((
        top,
        i,
      ) => [period, top, ...names.map((name) => fixed(kernels[curve][name]![p]![i]))])
    );
    return `${TITLES[c]} velocity: its derivative by each layer's values.\n\n` +
      textTable(["period (s)", "top (km)", ...headings], rows);
  });
}

function receiverText({ receiverFunction }: Prediction): string {
  if (!receiverFunction) {
    return `No receiver function: a P wave of ${DEFAULT_RAY_PARAMETER} s/km cannot travel in these layers.`;
  }
  const { rayParameter, gaussian, time, radial } = receiverFunction;
  return `Radial receiver function for ${
    Number(rayParameter.toPrecision(4))
  } s/km, with a unit-peak Gaussian of ${gaussian}.\n\n` +
    textTable(["time (s)", "radial"], time.map((t, i) => [t.toFixed(1), fixed(radial[i])]));
}
