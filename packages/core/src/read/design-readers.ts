/** Readers for a whole design, as `design.json` or in its text form. */
import { extname, parse } from 'node:path';
import { parseDesign, parseDesignFile, type DesignFile } from '@cosyra/ir';
import type { Reader, SourceFile } from '../contract';

type Parser = (file: SourceFile) => DesignFile;

const parseJson: Parser = ({ text, path }) => parseDesignFile(text, path);

const parseText: Parser = ({ text, path }) => ({
  design: parseDesign(text, path, parse(path).name),
});

const isDesignJson = ({ text }: SourceFile): boolean =>
  /^\s*\{/.test(text) && /"formatVersion"\s*:/.test(text);

/** What these readers provide depends on the file, so it is parsed before the run is planned. */
export function designParser(file: SourceFile): Parser | undefined {
  if (extname(file.path).toLowerCase() === '.cir') return parseText;
  return isDesignJson(file) ? parseJson : undefined;
}

export const designReaders: Reader[] = [
  {
    name: 'design-json',
    summary: 'Reads the design.json of an earlier run.',
    extensions: ['.json'],
    provides: [],
    recognises: isDesignJson,
    read: ([file], design) => void Object.assign(design, parseJson(file).design),
  },
  {
    name: 'design-text',
    summary: "Reads a design's text form, as in a dump.",
    extensions: ['.cir'],
    provides: [],
    read: ([file], design) => void Object.assign(design, parseText(file).design),
  },
];
