/**
 * The design's text form (`.cir`), for dumps and tests: a header, then one section for each view.
 *
 *     name: example
 *     properties: memories-split
 *     annotations: {"my-plugin":1}
 *     --- functions
 *     ...
 */
import { emptyDesign, type Design, type ViewDefinition, type ViewName } from './design';
import { isViewName, viewNames } from './design-file';
import { InputError, type Location } from './diagnostics';
import { VIEWS } from './views';

const SECTION = /^--- +(\S+)\s*$/;

/** A view's definition, for code that treats all views alike. */
export function viewDefinition(name: ViewName): ViewDefinition<unknown> {
  return VIEWS[name] as ViewDefinition<unknown>;
}

export function printDesign(design: Design, views: readonly ViewName[] = viewNames()): string {
  const { name, properties, annotations } = design;
  const lines = [`name: ${/^[\w.-]+$/.test(name) ? name : JSON.stringify(name)}`];
  if (properties.length > 0) lines.push(`properties: ${properties.join(' ')}`);
  if (Object.keys(annotations).length > 0) {
    lines.push(`annotations: ${JSON.stringify(annotations)}`);
  }
  for (const view of views) {
    if (design[view] === undefined) continue;
    lines.push(`--- ${view}`, viewDefinition(view).print(design[view]).trimEnd());
  }
  return `${lines.join('\n')}\n`;
}

/** Reads the text form. The design is called `defaultName` unless the header names it. */
export function parseDesign(text: string, file: string, defaultName = 'design'): Design {
  const design = emptyDesign(defaultName);
  const lines = text.split('\n');
  const starts = lines.flatMap((line, index) => (SECTION.test(line) ? [index] : []));

  lines.slice(0, starts[0]).forEach((line, index) => {
    readHeaderLine(design, line.trim(), { file, line: index + 1, column: 1 });
  });
  starts.forEach((start, index) => {
    const view = lines[start].replace(SECTION, '$1');
    const location = { file, line: start + 1, column: 5 };
    if (!isViewName(view)) {
      const known = viewNames().join(', ');
      throw new InputError(`unknown view "${view}"; the views are ${known}`, location);
    }
    if (view in design) throw new InputError(`the view "${view}" appears twice`, location);
    const body = `${lines.slice(start + 1, starts[index + 1]).join('\n')}\n`;
    Object.assign(design, { [view]: viewDefinition(view).parse(body, { file, line: start + 2 }) });
  });
  return design;
}

function readHeaderLine(design: Design, line: string, location: Location): void {
  if (line === '' || /^(\/\/|#|;)/.test(line)) return;
  const [, key, value] = /^(\w+):\s*(.*)$/.exec(line) ?? [];
  const json = (): unknown => {
    try {
      return JSON.parse(value);
    } catch {
      throw new InputError(`the value of "${key}" is not valid JSON`, location);
    }
  };

  if (key === 'name') {
    design.name = value.startsWith('"') ? (json() as string) : value;
  } else if (key === 'properties') {
    design.properties = value.split(/[\s,]+/).filter((property) => property !== '');
  } else if (key === 'annotations' && value.startsWith('{')) {
    design.annotations = json() as Design['annotations'];
  } else {
    throw new InputError(
      'expected "name:", "properties:", "annotations: {...}" or a line "--- VIEW" that opens a view',
      location,
    );
  }
}
