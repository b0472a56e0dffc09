/** A block's sums as rotated SAC files: each pair's stack, and its sub-stacks. */
import { renameSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { SUBSTACK_FOLDER } from "../../formats/waveforms/sac-sub-stacks.ts";
import { writeSac } from "../../formats/waveforms/sac.ts";
import { backAzimuthOf } from "../../formats/waveforms/sac-header.ts";
import { geodesicKm } from "../../geo/ellipsoid.ts";
import { addScaled, componentNames, rotateStack } from "../../observations/noise/orientation.ts";
import { layoutOf } from "../../observations/noise/recipe.ts";
import type { PairBlock } from "./blocks.ts";
import {
  type Member,
  pairKey,
  readSums,
  type StackSettings,
  type State,
  STATE_FOLDER,
  sumsFile,
} from "./state.ts";

/** A header's text has eight characters. */
const RECIPE_LABELS = { bensen: "bensen", "one-bit": "onebit", coherence: "coherent" };

export function stackFile(
  out: string,
  first: string,
  second: string,
  component: string,
  substack?: number,
): string {
  const name = `COR_${first}_${second}.${component}`.replaceAll("*", "_");
  return substack ? join(out, SUBSTACK_FOLDER, `${name}.${substack}.SAC`) : join(out, `${name}.SAC`);
}

function bearing(from: Member, to: Member): number {
  return backAzimuthOf({ delta: 1, b: 0, stlo: from.lon, stla: from.lat, evlo: to.lon, evla: to.lat })!;
}

export function writeStacks(
  { out, settings, block }: { out: string; settings: StackSettings; block: PairBlock },
): NonNullable<State["written"]> {
  const { step, lags } = layoutOf(settings), folder = join(out, STATE_FOLDER);
  const all = Array.from(
    { length: settings.substacks },
    (_, k) => readSums(sumsFile(folder, block.name, k + 1)),
  );
  return block.pairs.flatMap(([i, j]) => {
    const first = block.stations[i]!, second = block.stations[j]!;
    const parts = all.flatMap((sums, k) => {
      const part = sums.get(pairKey(first, second));
      return part ? { substack: k + 1, days: part.days.length, sums: part.sums } : [];
    });
    if (parts.length === 0) return [];
    const az = bearing(first, second), baz = bearing(second, first), [knetwk, kstnm] = second.id.split(".");
    const header = {
      ...{ delta: step, b: -lags * step, o: 0, az, baz, kevnm: first.id, evlo: first.lon, evla: first.lat },
      ...kstnm === undefined ? { kstnm: knetwk } : { knetwk, kstnm },
      ...{ stlo: second.lon, stla: second.lat, stel: second.elevationM },
      dist: geodesicKm([first.lon, first.lat], [second.lon, second.lat]),
      ...{ user1: settings.band[0], user2: settings.band[1], kuser0: RECIPE_LABELS[settings.recipe] },
    };
    const names = componentNames(first.components, second.components);
    const write = (sums: Float32Array, days: number, substack?: number): void =>
      rotateStack(sums, { ...first, heading: az }, { ...second, heading: baz + 180 }).forEach((values, c) => {
        const own = {
          kcmpnm: names[c],
          user0: days,
          user3: substack,
          kuser1: substack ? "substack" : "stack",
        };
        const part = join(folder, `${block.name}.part`);
        writeFileSync(part, writeSac({ header: { ...header, ...own }, values, byteOrder: "little" }));
        renameSync(part, stackFile(out, first.id, second.id, names[c]!, substack));
      });
    const total = new Float32Array(parts[0]!.sums.length),
      days = parts.reduce((sum, { days }) => sum + days, 0);
    for (const { sums, days, substack } of parts) {
      addScaled(total, sums, 1);
      if (parts.length > 1) write(sums, days, substack);
    }
    write(total, days);
    return [[first.id, second.id, days] as [string, string, number]];
  });
}
