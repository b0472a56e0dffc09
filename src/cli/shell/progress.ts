import process from "node:process";
import { SingleBar } from "cli-progress";
import { note } from "./terminal.ts";

export type Report = (stage: string, done: number, total: number) => void;

/** Runs `work` with a bar on a terminal; elsewhere, as in a log, with a line for each quarter of a slow stage. */
export async function withProgress<T>(work: (report: Report) => T | Promise<T>): Promise<T> {
  if (!process.stderr.isTTY) return await work(lineReporter());
  const bar = new SingleBar({
    format: "{bar} {percentage}% {stage}",
    barsize: 30,
    clearOnComplete: true,
    // Otherwise the bar turns wrapping off, and an interrupt leaves the terminal that way.
    linewrap: true,
    stream: process.stderr,
  });
  bar.start(1, 0, { stage: "" });
  try {
    return await work((stage, done, total) => bar.update(total > 0 ? done / total : 0, { stage }));
  } finally {
    bar.stop();
  }
}

function lineReporter(): Report {
  let last = { stage: "", quarter: 0, time: 0 };
  return (stage, done, total) => {
    const fraction = total > 0 ? done / total : 0;
    const now = { stage, quarter: Math.floor(4 * fraction), time: performance.now() };
    const isNew = stage !== last.stage;
    if (!isNew && (now.quarter === last.quarter || now.time - last.time < 1000)) return;
    note(isNew ? `${stage}...` : `${stage} ${Math.floor(100 * fraction)}%`);
    last = now;
  };
}
