/** Makes an event's components comparable, as if the vertical's instrument had recorded them all. */
import { InputError } from "../../errors.ts";
import { splitComponents } from "../../formats/waveforms/sac-components.ts";
import type { SacFile } from "../../formats/waveforms/sac-files.ts";
import { describeSacRecord } from "../../formats/waveforms/sac-record.ts";
import type { Inventory } from "../../observations/records/epochs.ts";
import { removeResponse } from "../../observations/records/remove-response.ts";

/**
 * A response that all components share cancels in a receiver function. Going all the way to ground motion would
 * only raise the noise where the instrument is deaf.
 */
export function matchResponses(files: SacFile[], inventory: Inventory): SacFile[] {
  const read = (file: SacFile) => {
    if (!file.values.every(Number.isFinite)) {
      throw new InputError(`${file.name} has samples that are not numbers`);
    }
    if (file.values.every((value) => value === file.values[0])) throw new InputError("a component is flat");
    const { id, start, rate } = describeSacRecord(file.header, file.name);
    const response = inventory.responseFor(id, start, start + file.values.length / rate);
    return { segment: { start, rate, samples: file.values }, response };
  };
  const simulate = read(splitComponents(files).vertical).response;
  return files.map((file) => {
    const { segment, response } = read(file),
      corners = [0.005, 0.01, 0.35 * segment.rate, 0.43 * segment.rate] as const;
    const { samples } = removeResponse(segment, response, { corners, simulate });
    return { ...file, header: { ...file.header, scale: undefined }, values: samples };
  });
}
