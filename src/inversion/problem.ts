/** What one station's inversion takes. It is plain data, so that it can go to another machine. */
import type { StationData } from "../observations/station-data.ts";

export interface StationProblem {
  id: string;
  lon: number;
  lat: number;
  elevationM?: number;
  data: StationData;
  /** With the station's id, it fixes every draw. */
  seed: number;
  /** The `[prior]` and `[sampler]` tables of a run file, as `checkOptions` accepts them. */
  options?: { prior?: Record<string, unknown>; sampler?: Record<string, unknown> };
}
