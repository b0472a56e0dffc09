/** A file on disk, in an archive or in a request, as it is after decompression. */
export interface SourceFile {
  /** The path shown to the user, with `/` between its parts. An archive counts as a folder. */
  name: string;
  /** Up to the first `HEAD_BYTES` bytes. */
  head: Uint8Array;
  bytes(): Promise<Uint8Array>;
  /** In place of `bytes`, for a file that lies on the disk as it is. */
  onDisk?(): Seekable;
}

/** Bytes that can be read at any place, without holding them all. */
export interface Seekable {
  length: number;
  /** Fills `target`. The range must lie within the length. */
  read(target: Uint8Array, position: number): void;
}

export async function seekable(file: SourceFile): Promise<Seekable> {
  if (file.onDisk) return file.onDisk();
  const bytes = await file.bytes();
  return { length: bytes.length, read: (target, at) => target.set(bytes.subarray(at, at + target.length)) };
}

export const HEAD_BYTES = 1024;

/** Without the folder, and without `.gz`. */
export function baseName(name: string): string {
  return name.slice(name.lastIndexOf("/") + 1).replace(/\.gz$/i, "");
}

export function folderName(name: string): string {
  return name.slice(0, Math.max(0, name.lastIndexOf("/")));
}

export function hasMagic(bytes: Uint8Array, magic: string, offset = 0): boolean {
  return [...magic].every((letter, i) => bytes[offset + i] === letter.charCodeAt(0));
}

/** The ASCII of a file's first bytes, whatever its encoding. */
export function headText({ head }: SourceFile): string {
  return new TextDecoder().decode(head.filter((byte) => byte > 0 && byte < 128));
}
