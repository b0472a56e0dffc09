// Node puts every signal back to its default as it starts, which undoes nohup and leaves no trace of it.
import { readFileSync, realpathSync } from "node:fs";
import { basename } from "node:path";
import process from "node:process";
import { isatty } from "node:tty";

/**
 * Whether nohup may have started this process. Where that cannot be told, the answer is yes: a process with no
 * terminal to lose had better go on.
 */
export function mayBeUnderNohup() {
  // nohup takes both streams off a terminal.
  if (isatty(1) || isatty(2)) return false;
  try {
    // These shells put the program that they start in `_`, and pass on a hang-up that they ignore themselves.
    const parent = readFileSync(`/proc/${process.ppid}/status`, "utf8");
    if (!/^Name:\s+(bash|zsh)$/m.test(parent) || /^SigIgn:.*[13579bdf]$/m.test(parent)) return true;
    return ![basename(process.execPath), "lithoscope.js"].includes(basename(realpathSync(process.env._)));
  } catch {
    return true;
  }
}
