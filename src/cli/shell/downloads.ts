import { mkdir, mkdtemp, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { InputError, TooLargeError } from "../../errors.ts";
import type { Report } from "./progress.ts";

const DEFAULT_MAX_BYTES = 8 * 2 ** 30;

interface DownloadOptions {
  maxBytes?: number;
  report: Report;
}

/** Runs `work` on `sources` with each URL replaced by a temporary copy. */
export async function withDownloads<T>(
  sources: string[],
  options: DownloadOptions,
  work: (paths: string[]) => T | Promise<T>,
): Promise<T> {
  const isUrl = (source: string): boolean => /^https?:\/\//i.test(source);
  if (!sources.some(isUrl)) return await work(sources);
  const folder = await mkdtemp(join(tmpdir(), "lithoscope-"));
  try {
    const paths: string[] = [];
    for (const [index, source] of sources.entries()) {
      paths.push(isUrl(source) ? await download(source, join(folder, `${index}`), options) : source);
    }
    return await work(paths);
  } finally {
    await rm(folder, { recursive: true, force: true });
  }
}

async function download(url: string, folder: string, options: DownloadOptions): Promise<string> {
  const { maxBytes = DEFAULT_MAX_BYTES, report } = options;
  try {
    const response = await fetch(url);
    if (!response.ok || !response.body) {
      await response.body?.cancel();
      throw new InputError(`the server answered ${response.status} ${response.statusText}`, { file: url });
    }
    const total = Number(response.headers.get("content-length"));
    let done = 0;
    const counter = new TransformStream<Uint8Array, Uint8Array>({
      transform(chunk, controller): void {
        done += chunk.length;
        if (done > maxBytes) throw new TooLargeError(`larger than --max-bytes ${maxBytes}`, { file: url });
        report("downloading", Math.min(done, total), total);
        controller.enqueue(chunk);
      },
    });
    // The name is kept, because it may give a station's id or position.
    const path = join(folder, fileName(url));
    await mkdir(folder);
    await Deno.writeFile(path, response.body.pipeThrough(counter));
    return path;
  } catch (error) {
    if (error instanceof InputError) throw error;
    const { message, cause } = error as Error;
    throw new InputError(`cannot be downloaded: ${cause instanceof Error ? cause.message : message}`, {
      file: url,
    });
  }
}

function fileName(url: string): string {
  const name = decodeURIComponent(new URL(url).pathname).split(/[\\/]/).at(-1)!;
  return /^\.*$/.test(name) ? "download" : name;
}
