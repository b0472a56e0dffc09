/// <reference lib="dom" />
/// <reference lib="dom.iterable" />

export type Query = Record<string, string | number | undefined | null | false>;

/** Empty values are left out, and the punctuation of lists, ranges and versions stays readable. */
export function queryString(query: Query): string {
  const pairs = Object.entries(query).filter(([, value]) => value || value === 0);
  return pairs.map(([name, value]) => `${name}=${escape(String(value))}`).join("&");
}

function escape(text: string): string {
  return encodeURIComponent(text).replace(/%(2C|3A|40)/g, decodeURIComponent).replaceAll("'", "%27");
}

/** Relative to the page, which may sit behind a path prefix. `model` is `id` or `id@version`. */
export function modelUrl(model: string, path = "", query: Query = {}): string {
  const search = queryString(query);
  return `v1/models/${escape(model)}${path}${search && `?${search}`}`;
}

/** Not by `new URL`, which would escape the braces of a tile address. */
export function absolute(url: string): string {
  return new URL(".", location.href).href + url;
}

/** Throws an error whose message is fit to show. */
export async function get(url: string, request?: RequestInit): Promise<Response> {
  const response = await fetch(url, request).catch(() => {
    throw new Error("The server cannot be reached.");
  });
  if (response.ok) return response;
  const problem = await response.json().catch(() => ({}));
  throw new Error(problem.detail ?? `The server answered ${response.status}.`);
}

export async function getJson<T>(url: string, request?: RequestInit): Promise<T> {
  return (await get(url, request)).json();
}

export function messageOf(error: unknown): string {
  const message = error instanceof Error ? error.message : String(error);
  return message.charAt(0).toUpperCase() + message.slice(1);
}
