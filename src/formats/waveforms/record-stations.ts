/** Where the stations of a set of records are. */
import { InputError } from "../../errors.ts";
import { type ChannelEpoch, channelId } from "../../observations/records/record.ts";
import { readStationList } from "../places/station-list.ts";
import { readText } from "../table/read-text.ts";
import { parseTime } from "../table/time.ts";
import { isStationXml, readStationXml } from "./responses/station-xml.ts";

/** StationXML, FDSN text, a table with a header, or bare rows of network, station, longitude and latitude. */
export async function readRecordStations(file: string): Promise<ChannelEpoch[]> {
  const text = await readText(file);
  if (isStationXml(text)) {
    return (await readStationXml(text, file, [])).map(({ response: _, fault: __, ...place }) => place);
  }
  const places = new Map<string, string>();
  const listed = await readStationList(text, file, true);
  // Of two epochs that are both open, the later holds from its start.
  return listed.sort((a, b) => b.start.localeCompare(a.start)).map((row) => {
    const { lon, lat, elevationM, azimuth, dip, location = "*", channel = "*" } = row;
    const [station, network = row.network] = row.code.split(".").reverse();
    const id = channelId({ network: network || "*", station: station!, location, channel });
    const [start, end] = [parseTime(row.start), parseTime(row.end ?? "")], key = `${id} ${row.start}`;
    if ((places.get(key) ?? `${lon} ${lat}`) !== `${lon} ${lat}`) {
      throw new InputError(`station ${row.code} is given at two places`, { file });
    }
    places.set(key, `${lon} ${lat}`);
    const known = Object.entries({ elevationM, azimuth, dip, start, end }).filter(([, value]) =>
      Number.isFinite(value)
    );
    return { id, file, lon, lat, ...Object.fromEntries(known) };
  });
}
