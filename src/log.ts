/** The server's log: one JSON object a line, on standard error. */
import process from "node:process";

export const LOG_LEVELS = ["debug", "info", "warn", "error"] as const;
export type LogLevel = typeof LOG_LEVELS[number];

let least = LOG_LEVELS.indexOf("info");

export function setLogLevel(level: LogLevel): void {
  least = LOG_LEVELS.indexOf(level);
}

export function isLogged(level: LogLevel): boolean {
  return LOG_LEVELS.indexOf(level) >= least;
}

export function log(level: LogLevel, event: string, fields: object = {}): void {
  if (!isLogged(level)) return;
  process.stderr.write(`${JSON.stringify({ time: new Date().toISOString(), level, event, ...fields })}\n`);
}

/** The level follows from the event's name. */
export function logJobEvent(event: string, fields: object): void {
  log(
    /error|failed/.test(event) ? "error" : /retrying|down|full/.test(event) ? "warn" : "info",
    event,
    fields,
  );
}
