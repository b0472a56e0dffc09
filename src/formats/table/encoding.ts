import { isUtf8 } from "node:buffer";
import { InputError } from "../../errors.ts";
import { hasMagic } from "../archive/source-file.ts";

const END_OF_FILE_MARK = 0x1a;

/** Text as UTF-8 with no byte-order mark. What is neither Unicode nor binary is taken as Windows-1252. */
export function toUtf8(source: Uint8Array | string, file: string, warnings: string[]): Uint8Array {
  let bytes = typeof source === "string" ? new TextEncoder().encode(source) : source;
  const recode = (encoding: string): Uint8Array =>
    new TextEncoder().encode(new TextDecoder(encoding).decode(bytes));
  if (hasMagic(bytes, "\xff\xfe") || (bytes[0] && bytes[1] === 0 && bytes[3] === 0)) {
    bytes = recode("utf-16le");
  } else if (hasMagic(bytes, "\xfe\xff") || (bytes[0] === 0 && bytes[1] && bytes[2] === 0)) {
    bytes = recode("utf-16be");
  }
  while (hasMagic(bytes, "\xef\xbb\xbf")) bytes = bytes.subarray(3);
  if (bytes.at(-1) === END_OF_FILE_MARK) bytes = bytes.subarray(0, -1);
  const zero = bytes.indexOf(0);
  if (zero >= 0) {
    const line = bytes.subarray(0, zero).reduce((lines, byte) => lines + Number(byte === 10), 1);
    throw new InputError("has a zero byte: it is damaged text, or a format that cannot be imported", {
      file,
      line,
    });
  }
  if (!isUtf8(bytes)) {
    bytes = recode("windows-1252");
    warnings.push("The text is not UTF-8; it is read as Windows-1252.");
  }
  return new Uint8Array(bytes.buffer, bytes.byteOffset, bytes.length);
}
