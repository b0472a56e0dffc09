import type { Command } from "commander";
import { addBinsStep } from "./bins.ts";
import { addDeconvolveStep } from "./deconvolve.ts";
import { addHarmonicsStep } from "./harmonics.ts";
import { addHkStep } from "./hk.ts";
import { addInspectStep } from "./inspect.ts";
import { addInterpolateStep } from "./interpolate.ts";
import { addMoveoutStep } from "./moveout.ts";
import { addQcStep } from "./qc.ts";
import { addResonanceStep } from "./resonance.ts";
import { addStackStep } from "./stack.ts";

export function addRfCommand(program: Command): void {
  const rf = program.command("rf").description("Receiver functions, from SAC files to what invert reads.");
  addStackStep(rf);
  addInspectStep(rf);
  addDeconvolveStep(rf);
  addQcStep(rf);
  addMoveoutStep(rf);
  addHarmonicsStep(rf);
  addBinsStep(rf);
  addHkStep(rf);
  addResonanceStep(rf);
  addInterpolateStep(rf);
}
