/** Where stations are: FDSN text, StationXML, or a table whose header names station, lon and lat. */
import { InputError } from "../../errors.ts";
import type { Site } from "../../observations/nodes.ts";
import { readStationList } from "./station-list.ts";

/** A station of a network is named `TA.Q22A`. Of several epochs, the latest gives its place. */
export async function readSites(text: string, file: string): Promise<Site[]> {
  const listed = await readStationList(text, file);
  const sites = new Map<string, Site>();
  for (
    const { network, code, lon, lat, elevationM, start } of listed.sort((a, b) =>
      a.start.localeCompare(b.start)
    )
  ) {
    const id = network ? `${network}.${code}` : code;
    const earlier = sites.get(id);
    if (earlier && !start && (earlier.lon !== lon || earlier.lat !== lat)) {
      throw new InputError(`station ${id} is given at two places`, { file });
    }
    sites.set(id, { id, lon, lat, ...elevationM !== undefined && { elevationM } });
  }
  return [...sites.values()];
}
