/** Flags that the steps share. */
import { type Command, InvalidArgumentError, Option } from "commander";
import { checkRayParameter } from "../../formats/waveforms/sac-arrivals.ts";
import { CONVENTION_NAMES, WRITTEN_CONVENTIONS } from "../../formats/waveforms/sac-conventions.ts";
import type { TraceOptions } from "../../formats/waveforms/sac-traces.ts";
import { BYTE_ORDERS, type ByteOrder } from "../../formats/waveforms/sac.ts";
import { parseRayParameter } from "../../forward/ray-parameter.ts";
import { AMPLITUDES } from "../../observations/rf-convention.ts";
import { DEFAULT_MIN_FIT, type QualityOptions } from "../../observations/rf/quality.ts";
import type { Window } from "../../observations/rf/series.ts";
import { DEFAULT_REFERENCE, ERRORS, STACK_WINDOW } from "../../observations/rf/stack.ts";

export type ReadFlags = TraceOptions & QualityOptions;

export interface WriteFlags {
  out?: string;
  writeAs: typeof WRITTEN_CONVENTIONS[number];
  byteOrder: ByteOrder;
}

export function between(least: number, most: number, isWhole: boolean = false): (text: string) => number {
  return (text) => {
    const value = text.trim() === "" ? NaN : Number(text);
    if (value >= least && value <= most && (!isWhole || Number.isInteger(value))) return value;
    throw new InvalidArgumentError(`Give a ${isWhole ? "whole " : ""}number from ${least} to ${most}.`);
  };
}

export function rayParameterFlag(text: string): number {
  return checkRayParameter(parseRayParameter(text));
}

export function windowOption(meaning: string, usual: Window): Option {
  return new Option("--window <start,end>", `${meaning}, in seconds from P. Default: ${usual}.`).argParser(
    (text) => {
      const ends = text.split(/[,:]/).map(between(-300, 300));
      if (ends.length === 2 && ends[0]! < ends[1]!) return ends;
      throw new InvalidArgumentError(`Give a start and a later end, such as ${usual}.`);
    },
  );
}

export function referenceOption(): Option {
  return new Option("--reference <p>", `The ray parameter to move to. Default: ${DEFAULT_REFERENCE} s/km.`)
    .argParser(rayParameterFlag);
}

export function conventionOption(): Option {
  return new Option("--convention <program>", "Whose headers the files have, if they do not say.").choices(
    CONVENTION_NAMES,
  );
}

export function withReading(command: Command): Command {
  return command.addOption(conventionOption())
    .addOption(
      new Option("--amplitude <unit>", "Whether the files' Gaussian has unit peak or area.").choices(
        AMPLITUDES,
      ),
    )
    .option(
      "--gaussian <a>",
      "The width to use among several, and that of files that state none.",
      between(0.1, 20),
    )
    .option("--ray-parameter <p>", "That of files that state none.", rayParameterFlag)
    .option(
      "--min-fit <percent>",
      `The least fit of a deconvolution. Default: ${DEFAULT_MIN_FIT}.`,
      between(0, 100),
    )
    .option(
      "--max-difference <rms>",
      "The most that a trace may differ from the harmonic fit. Default: 2.5 times the median.",
      between(0.001, 100),
    );
}

export function withStacking(command: Command): Command {
  return withReading(command).addOption(referenceOption())
    .addOption(windowOption("The result's span", STACK_WINDOW))
    .option("--order <n>", "The most harmonics of back-azimuth to fit. Default: 2.", between(0, 2, true))
    .addOption(
      new Option("--errors <kind>", "State the traces' scatter (the default), or the error of their mean.")
        .choices(ERRORS),
    );
}

export function withWriting(command: Command): Command {
  return command.option("--out <folder>", "Where to write SAC files.")
    .addOption(
      new Option("--write-as <program>", "Whose headers to write.").choices(WRITTEN_CONVENTIONS).default(
        "ears",
      ),
    )
    .addOption(
      new Option("--byte-order <order>", "Of the files written.").choices(BYTE_ORDERS).default("little"),
    );
}
