/** XML as plain elements, with no entities expanded. */
import { InputError } from "../../errors.ts";

/** Children by their names, without namespaces. An attribute's name follows `@_`. */
export type XmlElement = Record<string, unknown>;

/** The contents of elements named in `unread`, as `*.Name`, are left as text, which saves much time and memory. */
export async function readXml(text: string, file: string, unread: string[] = []): Promise<XmlElement> {
  const { XMLParser, XMLValidator } = await import("fast-xml-parser");
  const verdict = XMLValidator.validate(text.trimStart());
  if (verdict !== true) {
    throw new InputError(`the XML is cut short or damaged (${verdict.err.msg.slice(0, 100)})`, {
      file,
      line: verdict.err.line,
    });
  }
  try {
    return new XMLParser({
      ignoreAttributes: false,
      removeNSPrefix: true,
      parseTagValue: false,
      processEntities: false,
      alwaysCreateTextNode: true,
      stopNodes: unread,
    }).parse(text);
  } catch (error) {
    throw new InputError(`the XML cannot be read (${(error as Error).message.slice(0, 100)})`, { file });
  }
}

/** Every element at the end of a path of names. */
export function elementsAt(parent: XmlElement, ...path: string[]): XmlElement[] {
  return path.reduce((found, name) => found.flatMap((element) => (element[name] ?? []) as XmlElement[]), [
    parent,
  ]);
}

/** The text of the first element at the end of a path. */
export function textAt(parent: XmlElement, ...path: string[]): string | undefined {
  return elementsAt(parent, ...path)[0]?.["#text"]?.toString();
}

export function attributeOf(element: XmlElement, name: string): string | undefined {
  return element[`@_${name}`]?.toString();
}
