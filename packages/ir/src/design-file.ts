/** `design.json`: a design, its format's version, and what the run that made it remembers. */
import type { Design, Json, ViewName } from './design';
import { InputError, type Location } from './diagnostics';
import { demandRoom } from './text/room';
import { VIEWS } from './views';

export const FORMAT_VERSION = 1;

type Fields = Record<string, unknown>;

/** `MIGRATIONS[n]` turns a file of version `n` into one of version `n + 1`, in place. */
const MIGRATIONS: Record<number, (file: Fields) => void> = {};

export interface DesignFile {
  design: Design;
  /** The pass manager's record of how the design was made, from which a run can resume. */
  run?: Json;
}

/** The names of all views, each after those that it depends on. */
export function viewNames(): ViewName[] {
  return Object.keys(VIEWS) as ViewName[];
}

export function isViewName(name: string): name is ViewName {
  return Object.hasOwn(VIEWS, name);
}

/** Gives each field one line, in a fixed order, so that equal designs make equal files. */
export function printDesignFile({ design, run }: DesignFile): string {
  const { name, properties, annotations } = design;
  const views = Object.fromEntries(viewNames().map((view) => [view, design[view]]));
  const fields = { formatVersion: FORMAT_VERSION, name, properties, annotations, ...views, run };
  const lines = Object.entries(fields)
    .filter(([, value]) => value !== undefined)
    .map(([key, value]) => `  "${key}": ${JSON.stringify(value)}`);
  return `{\n${lines.join(',\n')}\n}\n`;
}

/** Reads the file's frame. What is inside the views is for their checkers to judge. */
export function parseDesignFile(text: string, file: string): DesignFile {
  const refuse = (message: string): InputError => new InputError(message, { file });
  const fields = parseJson(text, file);
  if (!isFields(fields) || !('formatVersion' in fields)) {
    throw refuse('this is not a design.json: it has no "formatVersion"');
  }
  migrate(fields, file);

  const { formatVersion: _, name, properties = [], annotations = {}, run, ...views } = fields;
  if (typeof name !== 'string') throw refuse('"name" must be a string');
  if (!Array.isArray(properties) || !properties.every((each) => typeof each === 'string')) {
    throw refuse('"properties" must be a list of strings');
  }
  if (!isFields(annotations)) throw refuse('"annotations" must be an object');
  const unknown = Object.keys(views).find((key) => !isViewName(key));
  if (unknown !== undefined) {
    throw refuse(`unknown view "${unknown}"; the views are ${viewNames().join(', ')}`);
  }
  return { design: { name, properties, annotations, ...views } as Design, run: run as Json };
}

function migrate(fields: Fields, file: string): void {
  const version = fields.formatVersion;
  if (typeof version !== 'number' || !Number.isInteger(version) || version < 1) {
    throw new InputError('"formatVersion" must be a whole number, 1 or more', { file });
  }
  if (version > FORMAT_VERSION) {
    throw new InputError(
      `this design has format version ${version}, and this Cosyra reads up to version ` +
        `${FORMAT_VERSION}; upgrade Cosyra to open it`,
      { file },
    );
  }
  for (let from = version; from < FORMAT_VERSION; from++) MIGRATIONS[from](fields);
}

function isFields(value: unknown): value is Fields {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

function parseJson(text: string, file: string): unknown {
  demandRoom('values in JSON', text, file);
  try {
    return JSON.parse(text);
  } catch (error) {
    const { message } = error as SyntaxError;
    const position = /at position (\d+)/.exec(message)?.[1];
    const location: Location = { file };
    if (position !== undefined || message.includes('end of JSON')) {
      const lines = text.slice(0, Number(position ?? text.length)).split('\n');
      location.line = lines.length;
      location.column = lines[lines.length - 1].length + 1;
    }
    const reason = message.replace(/( in JSON)? at position.*/s, '').replaceAll('\n', ' ');
    throw new InputError(`this is not valid JSON: ${reason}`, location);
  }
}
