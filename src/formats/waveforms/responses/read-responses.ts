import { InputError } from "../../../errors.ts";
import type { ChannelEpoch } from "../../../observations/records/record.ts";
import type { Rejection } from "../../../observations/rf/trace.ts";
import { filesAt } from "../../sources/files-at.ts";
import { readText } from "../../table/read-text.ts";
import { isResp, readResp } from "./resp.ts";
import { isSacPz, readSacPz } from "./sac-pz.ts";
import { isStationXml, readStationXml } from "./station-xml.ts";

/** Every epoch in files and folders. A file that cannot be read is added to `rejected`, unless none can. */
export async function readResponses(
  paths: string[],
  rejected: Rejection[],
  warnings: string[],
): Promise<ChannelEpoch[]> {
  const epochs: ChannelEpoch[][] = [], errors: InputError[] = [];
  for (const name of filesAt(paths)) {
    try {
      epochs.push(await parseResponses(await readText(name), name, warnings));
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      errors.push(error);
      rejected.push({ name: error.line ? `${name}, line ${error.line}` : name, reason: error.reason });
    }
  }
  if (paths.length > 0 && epochs.length === 0) {
    throw errors[0] ?? new InputError("the folder is empty", { file: paths[0] });
  }
  return epochs.flat();
}

/** The format is known by the text, and not by the name. */
export async function parseResponses(
  text: string,
  file: string,
  warnings: string[],
): Promise<ChannelEpoch[]> {
  if (!text.trim()) throw new InputError("it is empty", { file });
  const epochs = isStationXml(text)
    ? await readStationXml(text, file, warnings)
    : isResp(text)
    ? readResp(text, file, warnings)
    : isSacPz(text)
    ? readSacPz(text, file)
    : undefined;
  if (epochs?.length) return epochs;
  const reason = epochs
    ? "it lists no channels"
    : /^\d{6}V/.test(text)
    ? "it is dataless SEED; convert it to StationXML or RESP"
    : "it is not StationXML, RESP or SAC poles and zeros";
  throw new InputError(reason, { file });
}
