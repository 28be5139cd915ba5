/** Finds the definitions in a module of LLVM IR, as clang prints it. */
import { DebugInfo } from './debug-info';
import { LineParser, nameOf } from './line-parser';
import {
  Unsupported,
  type BasicBlock,
  type GlobalDefinition,
  type Type,
  type Unit,
} from './syntax';
import { locateErrors } from '../errors';

const NAME = String.raw`(?:"[^"]*"|[-\w.$]+)`;
const TYPE = new RegExp(`^(%${NAME}) = type (.*)$`);
const VARIABLE = new RegExp(String.raw`^(@${NAME}) = ((?:\w+ )*?)(global|constant) (.*)$`);
const FUNCTION = new RegExp(String.raw`^define (.*?)(@${NAME})\(`);
const LABEL = new RegExp(`^(${NAME}):`);

export function parseUnit(text: string, path: string, displayPath: (path: string) => string): Unit {
  return new UnitParser(path, new DebugInfo(displayPath)).parse(text);
}

class UnitParser {
  private readonly unit: Unit;
  private readonly typeSources = new Map<string, string>();
  private readonly types = new Map<string, Type>();
  private readonly attributeGroups = new Map<string, string>();

  constructor(
    path: string,
    private readonly debugInfo: DebugInfo,
  ) {
    this.unit = { path, definitions: new Map() };
  }

  parse(text: string): Unit {
    const lines = text.split('\n');
    lines.forEach((line) => this.declare(line));
    lines.forEach((line, index) => {
      if (line.startsWith('@')) this.variable(line);
      if (line.startsWith('define '))
        this.function(line, lines.slice(index + 1, lines.indexOf('}', index)));
    });
    return this.unit;
  }

  private declare(line: string): void {
    let match;
    if ((match = /^(!\d+) = (.*)$/.exec(line))) this.debugInfo.add(match[1], match[2]);
    else if ((match = TYPE.exec(line))) this.typeSources.set(nameOf(match[1]), match[2]);
    else if ((match = /^attributes (#\d+) = (.*)$/.exec(line)))
      this.attributeGroups.set(match[1], match[2]);
  }

  private parser(line: string): LineParser {
    return new LineParser(line, (name) => {
      const source = this.typeSources.get(name);
      if (source === undefined) throw new Unsupported(`the type ${name} is incomplete`);
      if (!this.types.has(name)) this.types.set(name, this.parser(source).type());
      return this.types.get(name)!;
    });
  }

  private variable(line: string): void {
    const match = VARIABLE.exec(line);
    if (!match || /\bextern/.test(match[2])) return;
    const [, token, qualifiers, keyword, initialiser] = match;
    const name = nameOf(token);
    this.unit.definitions.set(name, {
      kind: 'variable',
      name,
      unit: this.unit,
      linkage: linkageOf(qualifiers),
      isConstant: keyword === 'constant',
      parse: () => this.parser(initialiser).typedValue(),
    });
  }

  private function(line: string, body: string[]): void {
    const [, qualifiers, token] = FUNCTION.exec(line)!;
    // WebAssembly's C ABI renames a `main` that takes arguments.
    const name = nameOf(token).replace(/^__main_argc_argv$/, 'main');
    const attributes = this.attributeGroups.get(/ (#\d+) /.exec(line)?.[1] ?? '') ?? '';
    let inline: 'always' | 'never' | undefined;
    if (/\bnoinline\b/.test(attributes)) inline = 'never';
    if (/\balwaysinline\b/.test(attributes)) inline = 'always';
    this.unit.definitions.set(name, {
      kind: 'function',
      name,
      unit: this.unit,
      linkage: linkageOf(qualifiers),
      inline,
      location: this.debugInfo.locate(line),
      signature: () => this.parser(line).signature(),
      parse: () => ({ ...this.parser(line).signature(), blocks: this.blocks(body) }),
    });
  }

  private blocks(body: string[]): BasicBlock[] {
    const blocks: BasicBlock[] = [];
    for (let index = 0; index < body.length; index++) {
      let line = body[index];
      const label = LABEL.exec(line);
      if (label) blocks.push({ label: nameOf(label[1]), instructions: [] });
      if (!line.startsWith('  ')) continue;
      if (line.startsWith('  switch '))
        while (!body[index].startsWith('  ]')) line += body[++index];
      const location = this.debugInfo.locate(line);
      const instruction = locateErrors(location, () => this.parser(line).instruction());
      blocks.at(-1)!.instructions.push({
        ...instruction,
        location,
        ...(line.includes('!llvm.loop') && {
          loopProperties: this.debugInfo.loopProperties(line),
        }),
      });
    }
    return blocks;
  }
}

function linkageOf(qualifiers: string): GlobalDefinition['linkage'] {
  if (/\b(private|internal)\b/.test(qualifiers)) return 'local';
  return /\b(weak|linkonce|common|available_externally)/.test(qualifiers) ? 'weak' : 'strong';
}
