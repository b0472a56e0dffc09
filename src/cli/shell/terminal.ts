/** Answers go to standard output, and everything else to standard error. */
import process from "node:process";

/** Names come from users' files, and a terminal would obey an escape sequence in one. */
export function withoutControls(text: string): string {
  return text.replace(/(?![\n\t])\p{Cc}/gu, "\ufffd");
}

export function print(text: string): void {
  process.stdout.write(`${withoutControls(text)}\n`);
}

export function printJson(document: unknown): void {
  process.stdout.write(`${JSON.stringify(document)}\n`);
}

export function note(text: string): void {
  process.stderr.write(`${withoutControls(text)}\n`);
}
