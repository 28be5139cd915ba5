/** The text form of hardware, which `docs/hardware.md` describes. */
import { formatToText } from '../format';
import { OPERATORS } from '../operators';
import { nameToText } from '../text/scanner';
import type { Expression, Hardware, Instance, Literal, Module, Ram, RamPort } from './model';
import type { Statement, Traced } from './model';
import { visitModuleExpressions } from './walk';

/** Words that could be misread where a name may stand. */
const RESERVED: ReadonlySet<string> = new Set([
  ...OPERATORS,
  ...['choice', 'if', 'else', 'case', 'print', 'note'],
]);

export function printHardware({ top, modules }: Hardware): string {
  const texts = modules.map((module) => moduleLines(module, modules).join('\n'));
  return `${[`top ${name(top)}`, ...texts].join('\n\n')}\n`;
}

function name(text: string): string {
  return nameToText(text, RESERVED);
}

function braced(head: string, lines: string[]): string[] {
  return lines.length === 0 ? [`${head} {}`] : [`${head} {`, ...lines.map((l) => `  ${l}`), '}'];
}

function trace({ comment, location }: Traced): string {
  const note = comment === undefined ? '' : ` note ${JSON.stringify(comment)}`;
  if (location === undefined) return note;
  const parts = [JSON.stringify(location.file), location.line, location.column];
  return `${note} @${parts.filter((part) => part !== undefined).join(':')}`;
}

function origin(item: { origin?: string }): string {
  return item.origin === undefined ? '' : ` origin ${name(item.origin)}`;
}

function moduleLines(module: Module, modules: Module[]): string[] {
  const protocol = module.protocol === undefined ? '' : ` ${module.protocol}`;
  const step = module.stepPort === undefined ? '' : ` step ${name(module.stepPort)}`;
  return braced(`module ${name(module.name)}${protocol}${step}${trace(module)}`, [
    ...module.ports.map((port) => `${port.direction} ${name(port.name)}: i${port.width}`),
    ...constantLines(module),
    ...module.registers.map(
      (it) => `register ${name(it.name)}: i${it.width} = ${it.reset}${origin(it)}${trace(it)}`,
    ),
    ...module.memories.flatMap((ram) => ramLines('memory', ram)),
    ...(module.externalMemories ?? []).flatMap((ram) => ramLines('external', ram)),
    ...module.instances.flatMap((instance) => instanceLines(instance, modules)),
    ...module.wires.map(
      (it) =>
        `wire ${name(it.name)}: i${it.value.width} = ${printExpression(it.value)}${trace(it)}`,
    ),
    ...braced('clocked', statements(module.clocked)),
  ]);
}

function constantLines(module: Module): string[] {
  const constants = new Map<string, Literal>();
  visitModuleExpressions(module, (literal) => {
    if (literal.kind === 'literal' && literal.name) constants.set(literal.name, literal);
  });
  return [...constants]
    .sort(([, a], [, b]) => a.width - b.width || Number(a.value) - Number(b.value))
    .map(([text, { width, value }]) => `constant ${name(text)}: i${width} = ${value}`);
}

function ramLines(keyword: string, ram: Ram): string[] {
  const type = `i${ram.width}[${2 ** ram.addressWidth}]`;
  const contents = ram.contents.length === 0 ? '' : ` = [${ram.contents.join(', ')}]`;
  const head = `${keyword} ${name(ram.name)}: ${type}${contents}${origin(ram)}${trace(ram)}`;
  return braced(head, ram.ports.map(portLine));
}

function portLine({ address, readData, write }: RamPort): string {
  const parts = [`port ${printExpression(address)}`];
  if (readData !== undefined) parts.push(`read ${name(readData)}`);
  if (write) parts.push(`write ${printExpression(write.data)} if ${printExpression(write.enable)}`);
  return parts.join(' ');
}

function instanceLines(instance: Instance, modules: Module[]): string[] {
  const ports = modules.find((module) => module.name === instance.module)?.ports;
  const widthOf = (port: string): number => ports?.find((it) => it.name === port)?.width ?? 0;
  return braced(`instance ${name(instance.name)}: ${name(instance.module)}${trace(instance)}`, [
    ...Object.entries(instance.inputs).map(
      ([port, value]) => `input ${name(port)} = ${printExpression(value)}`,
    ),
    ...Object.entries(instance.outputs).map(
      ([port, signal]) => `output ${name(port)} -> ${name(signal)}: i${widthOf(port)}`,
    ),
  ]);
}

function statements(body: Statement[]): string[] {
  return body.flatMap((statement): string[] => {
    const after = trace(statement);
    switch (statement.kind) {
      case 'assign':
        return [`${name(statement.register)} <= ${printExpression(statement.value)}${after}`];
      case 'print': {
        const format = JSON.stringify(formatToText(statement.format));
        return [`print ${format} (${list(statement.operands)})${after}`];
      }
      case 'if': {
        const head = `if ${printExpression(statement.condition)}${after}`;
        const lines = braced(head, statements(statement.body));
        if (statement.otherwise.length === 0) return lines;
        const otherwise = braced(`${lines.pop()} else`, statements(statement.otherwise));
        return [...lines, ...otherwise];
      }
      case 'case':
        return braced(`case ${printExpression(statement.selector)}${after}`, [
          ...statement.arms.flatMap((arm) =>
            braced(`[${list(arm.when)}]${trace(arm)}`, statements(arm.body)),
          ),
          ...(statement.otherwise.length > 0
            ? braced('else', statements(statement.otherwise))
            : []),
        ]);
    }
  });
}

function list(expressions: Expression[]): string {
  return expressions.map(printExpression).join(', ');
}

export function printExpression(item: Expression): string {
  switch (item.kind) {
    case 'signal':
      return name(item.name);
    case 'literal':
      return item.name === undefined ? `${item.value}:i${item.width}` : `#${name(item.name)}`;
    case 'apply': {
      const { operator, width, low, operands } = item;
      const type = ['zext', 'sext', 'slice'].includes(operator) ? ` i${width}` : '';
      return `${operator}${type}${operator === 'slice' ? ` from ${low}` : ''}(${list(operands)})`;
    }
    case 'choice': {
      const arms = item.arms.map(
        ({ when, value }) => `[${list(when)}] => ${printExpression(value)}, `,
      );
      return `choice ${printExpression(item.selector)} { ${arms.join('')}else => ${printExpression(item.otherwise)} }`;
    }
  }
}
