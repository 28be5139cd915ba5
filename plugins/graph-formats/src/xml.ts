/** XML with locations. No DTD is loaded, and no entity is declared. */
import { InputError, type Location, type SourceFile } from '@cosyra/core';
import { demandRoom } from '@cosyra/ir';
import { XMLParser, XMLValidator } from 'fast-xml-parser';

/** Attributes have an `@` before their names; children are in lists. */
export type Element = Record<string | symbol, unknown>;

const PREDEFINED: Record<string, string> = { amp: '&', lt: '<', gt: '>', quot: '"', apos: "'" };

export function children(element: Element, name: string): Element[] {
  return (element[name] as Element[] | undefined) ?? [];
}

export class XmlReader {
  private readonly lineStarts = [0];

  constructor(protected readonly file: SourceFile) {
    demandRoom('tags and attributes in XML', file.text, file.path);
    for (const { index } of file.text.matchAll(/\n/g)) this.lineStarts.push(index + 1);
  }

  protected parse(): Element {
    const { path: file, text } = this.file;
    const entity = text.indexOf('<!ENTITY');
    if (entity >= 0)
      throw new InputError(
        'XML entities are not read; write their values out',
        this.locateOffset(entity),
      );
    const verdict = XMLValidator.validate(text.trimEnd());
    if (verdict !== true) {
      const { msg, line, col } = verdict.err;
      throw new InputError(`this is not valid XML: ${msg}`, {
        file,
        line,
        ...(col && { column: col }),
      });
    }
    const parser = new XMLParser({
      ignoreAttributes: false,
      attributeNamePrefix: '@',
      parseTagValue: false,
      processEntities: false,
      alwaysCreateTextNode: true,
      captureMetaData: true,
      isArray: (_name, _path, _isLeaf, isAttribute) => !isAttribute,
    });
    try {
      return parser.parse(text) as Element;
    } catch (error) {
      throw new InputError(`this XML cannot be read: ${(error as Error).message}`, { file });
    }
  }

  protected text(element: Element, attribute: string): string {
    const written = element[`@${attribute}`] as string | undefined;
    if (!written)
      throw new InputError(`this element needs the attribute '${attribute}'`, this.locate(element));
    return written.replace(/&(#?)(\w+);/g, (whole, hash: string, name: string) => {
      const code = hash ? Number(name.replace(/^x/, '0x')) : NaN;
      if (code > 0 && code <= 0x10ffff) return String.fromCodePoint(code);
      if (Object.hasOwn(PREDEFINED, name)) return PREDEFINED[name];
      throw new InputError(
        `XML entities such as ${whole} are not read; write the value out`,
        this.locate(element),
      );
    });
  }

  protected locate(element: Element): Location {
    const metadata = element[XMLParser.getMetaDataSymbol() as symbol] as
      { startIndex?: number } | undefined;
    return this.locateOffset(metadata?.startIndex ?? 0);
  }

  private locateOffset(offset: number): Location {
    let [low, high] = [0, this.lineStarts.length];
    while (high - low > 1) {
      const middle = (low + high) >> 1;
      if (this.lineStarts[middle] <= offset) low = middle;
      else high = middle;
    }
    return { file: this.file.path, line: low + 1, column: offset - this.lineStarts[low] + 1 };
  }
}
