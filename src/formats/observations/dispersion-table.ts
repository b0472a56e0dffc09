/** Measured dispersion, as the table of paths that paths.ts reads. */
import type { Measurement } from "../../observations/dispersion/measurement.ts";
import type { Wave } from "../../observations/dispersion/settings.ts";
import { line } from "../export/csv-answers.ts";

const COLUMNS =
  "first,second,lon1,lat1,lon2,lat2,distance,wave,period,phase_velocity,sd,group_velocity,group_sd,time,snr";
const ROWS_A_PIECE = 5000;

/** `amplitude` is a column only if some row has one. */
export function* dispersionTable(measurements: Measurement[], wave: Wave): Generator<string> {
  const hasAmplitude = measurements.some(({ amplitude }) => amplitude !== undefined);
  const digits = (value: number, count: number): number => Number(value.toPrecision(count));
  yield `${COLUMNS}${hasAmplitude ? ",amplitude" : ""}\n`;
  for (let from = 0; from < measurements.length; from += ROWS_A_PIECE) {
    yield measurements.slice(from, from + ROWS_A_PIECE).map((row) => {
      const { first, second, amplitude } = row;
      const path = [first.id, second.id, first.lon, first.lat, second.lon, second.lat, digits(row.km, 7)];
      const velocities = [
        digits(row.phase, 7),
        digits(row.sd, 3),
        digits(row.group, 5),
        digits(row.groupSd, 3),
      ];
      const rest = [
        digits(row.time, 7),
        digits(row.snr, 3),
        ...hasAmplitude ? [amplitude && digits(amplitude, 5)] : [],
      ];
      return `${line([...path, wave, row.period, ...velocities, ...rest])}\n`;
    }).join("");
  }
}
