import type { Command } from "commander";
import { encodeProfile, FIGURE_FORMATS } from "../../routes/encode-answer.ts";
import { align, depths, position, quantity, text } from "../../routes/parameters.ts";
import { InputError } from "../errors.ts";
import { STATISTICS } from "../posterior/statistics.ts";
import type { ProfileAnswer } from "../query/answers.ts";
import { queryProfile } from "../query/profile.ts";
import { queryStation } from "../query/stations.ts";
import { addModelAction } from "./shell/actions.ts";
import { deliver, outputFlags } from "./shell/output.ts";
import { caption, decimals, levelHeading, textTable } from "./shell/text-table.ts";

const FLAGS = {
  lon: position.lon.optional(),
  lat: position.lat.optional(),
  station: text("A station whose own posterior to give, in place of a position.").optional(),
  depths,
  align,
  ...quantity,
  ...outputFlags(FIGURE_FORMATS),
};

export function addProfileCommand(program: Command): void {
  const command = program.command("profile").description("The column under one place, or one station's own.");
  addModelAction(command, FLAGS, async (model, { lon, lat, station, ...flags }) => {
    let answer: ProfileAnswer;
    if (station === undefined) {
      if (lon === undefined || lat === undefined) throw new InputError("give --lon and --lat, or --station");
      answer = queryProfile(model, { ...flags, lon, lat });
    } else if ((lon ?? lat ?? flags.minus ?? flags.align) !== undefined) {
      throw new InputError("--station takes no --lon, --lat, --minus or --align");
    } else answer = queryStation(model, { ...flags, id: station });
    await deliver(flags, {
      formats: FIGURE_FORMATS,
      document: answer,
      encode: (format) => encodeProfile(answer, format),
      summary: () => summary(answer),
    });
  });
}

function summary(answer: ProfileAnswer): string {
  const column = answer.depth.map((
    depth,
    i,
  ) => [depth, ...STATISTICS.map((name) => decimals(answer[name][i]!))]);
  const surfaces = Object.entries(answer.surfaces).map(([name, surface]) => [
    name,
    surface.unit,
    ...STATISTICS.map((statistic) => decimals(surface[statistic])),
    [surface.uncertainty, surface.picked].filter(Boolean).join("; "),
  ]);
  return [
    `${caption(answer)}\nlon ${answer.lon}, lat ${answer.lat}`,
    column.length > 0 && textTable([levelHeading(answer), ...STATISTICS], column),
    surfaces.length > 0 && textTable(["surface", "unit", ...STATISTICS, "interval"], surfaces),
  ].filter(Boolean).join("\n\n");
}
