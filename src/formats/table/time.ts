/** Dates with the year first, which cannot be misread: ISO 8601 and its looser kin, and SEED's day of the year. */

const CLOCK = String.raw`(?:[T ,_]+(\d\d?)(?::(\d\d?)(?::(\d\d?(?:[.,]\d*)?))?)?)?`;
const ZONE = String.raw`\s*(?:Z|UTC|GMT|([-+]\d\d):?(\d\d)?)?$`;
const FORMS = [
  String.raw`^(\d{4})[-/.](\d\d?)[-/.](\d\d?)${CLOCK}`,
  String.raw`^(\d{4})()[-,.](\d{1,3})${CLOCK}`,
  String.raw`^(\d{4})(\d\d)(\d\d)(?:[T_]?(\d\d)(\d\d)(\d\d(?:\.\d*)?)?)?`,
].map((form) => new RegExp(form + ZONE, "i"));

/** Seconds since 1970, or NaN. A time with no zone is UTC. */
export function parseTime(text: string): number {
  const trimmed = text.trim().slice(0, 60);
  const match = FORMS.map((form) => form.exec(trimmed)).find(Boolean);
  if (!match || /^\d{4}[-.]\d\d?$/.test(trimmed)) return NaN;
  const [year, month, day, hour, minute, second, zoneHours, zoneMinutes] = Array.from(
    { length: 8 },
    (_, i) => Number(match[i + 1]?.replace(",", ".") ?? 0),
  ) as [number, number, number, number, number, number, number, number];
  const date = new Date(Date.UTC(year, match[2] ? month - 1 : 0, day));
  const isDate = date.getUTCFullYear() === year && (!match[2] || date.getUTCMonth() === month - 1);
  if (!isDate || hour > 24 || minute > 59 || second >= 61) return NaN;
  const zone = 3600 * zoneHours + (match[7]?.startsWith("-") ? -60 : 60) * zoneMinutes;
  return date.getTime() / 1000 + 3600 * hour + 60 * minute + second - zone;
}
