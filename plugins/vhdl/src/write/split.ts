/** Moves regions of a process into processes of their own, in the text, as Eles, Peng and Doboli do. */
import type { Declaration, Statement } from '../parse/syntax';
import { extentOf } from '../parse/tokens';
import { indented, type Edits } from './edits';
import { closureOf, type Call, type Carried, type Outline } from './outline';
import { namesIn } from '../parse/walk';
import type { WrittenProcess } from './survey';

export interface Child {
  label: string;
  outline: Outline;
}

interface Wire extends Carried {
  to: string;
  from: string;
}

/** The signals of one call pass side by side, which doubles the states with each. */
const MOST_IN_A_CALL = 4;

const START = { spelling: 'start', subtype: 'boolean', isInput: true, isOutput: false };
const DONE = { spelling: 'done', subtype: 'boolean', isInput: false, isOutput: true };

function message(callee: 'send' | 'receive', items: string[]): string[] {
  const lines: string[] = [];
  for (let at = 0; at < items.length; at += MOST_IN_A_CALL)
    lines.push(`${callee}(${items.slice(at, at + MOST_IN_A_CALL).join(', ')});`);
  return lines;
}

/** A signal's type must be declared outside the process. */
export function isHoisted(declaration: Declaration): boolean {
  const { kind } = declaration;
  return kind === 'object'
    ? declaration.class === 'constant'
    : !['subprogram', 'use', 'attribute'].includes(kind);
}

export function splitProcess(
  { statement: parent, regions: [region] }: WrittenProcess,
  label: string,
  children: Child[],
  edits: Edits,
  fresh: (stem: string) => string,
): void {
  const needed = new Set(children.flatMap(({ outline }) => outline.declarations));
  const moved = children.flatMap(({ outline }) => outline.moved);
  const types = closureOf(
    new Set(
      children.flatMap(({ outline }) =>
        outline.values.flatMap(({ subtype }) => subtype.toLowerCase().match(/\w+/g) ?? []),
      ),
    ),
    parent.declarations,
  );
  const hoisted = parent.declarations.filter(
    (it) => isHoisted(it) && (needed.has(it) || types.has(it.name)),
  );
  const still = closureOf(namesIn(parent.statements, moved), parent.declarations);
  for (const { outline } of children)
    for (const it of outline.values) still.add(it.spelling.toLowerCase());
  const isGone = (it: Declaration): boolean =>
    hoisted.includes(it) || (needed.has(it) && it.kind !== 'use' && !still.has(it.name));
  const besides = (it: Declaration): Declaration[] =>
    parent.declarations.filter((other) => extentOf(other) === extentOf(it));
  const outside = hoisted.filter((it) => besides(it).find((own) => hoisted.includes(own)) === it);
  for (const it of parent.declarations)
    if (outside.includes(it) || besides(it).every(isGone)) edits.remove(it);
  const declared = outside.flatMap((it) => edits.linesOf(it));
  const calls = children.flatMap(({ outline }) => outline.calls.map(({ statement }) => statement));
  for (const child of children) {
    const wires = wiresOf(child.outline, (stem) => fresh(`s_${label}_${stem}`));
    for (const { to, from, subtype } of wires)
      declared.push(`signal ${[...new Set([to, from])].join(', ')} : ${subtype};`);
    for (const call of child.outline.calls)
      replaceCall(call, wires, calls, parent.declarations, edits);
    const { start, end } = extentOf(parent);
    edits.addAfter(end, ['', ...childText(child, wires, edits)], edits.marginAt(start));
  }
  edits.addBefore(region.begin.at, declared, '  ');
}

function wiresOf({ values }: Outline, nameOf: (stem: string) => string): Wire[] {
  const tokens = [
    ...(values.some(({ isInput }) => isInput) ? [] : [START]),
    ...(values.some(({ isOutput }) => isOutput) ? [] : [DONE]),
  ];
  return [...values, ...tokens].map((value) => {
    const goesBoth = value.isInput && value.isOutput;
    const to = nameOf(value.spelling + (goesBoth ? '_to' : ''));
    return { ...value, to, from: goesBoth ? nameOf(`${value.spelling}_from`) : to };
  });
}

function replaceCall(
  { statement, following, actuals, expression }: Call,
  wires: Wire[],
  calls: Statement[],
  declarations: Declaration[],
  edits: Edits,
): void {
  const given = wires.map((wire, at) => ({ ...wire, actual: actuals[at] as string | undefined }));
  const outputs = given.filter(({ isOutput }) => isOutput);
  const sends = message(
    'send',
    given.filter(({ isInput }) => isInput).map(({ to, actual = 'true' }) => `${to}, ${actual}`),
  );
  const receives = [
    ...message(
      'receive',
      outputs.map(({ from }) => from),
    ),
    ...outputs.flatMap(({ from, actual }) => (actual ? `${actual} := ${from};` : [])),
  ];
  const { start } = extentOf(statement);
  if (expression) {
    edits.addBefore(start, [...sends, ...receives]);
    return edits.replace(expression, [outputs[0].from]);
  }
  const results = outputs.flatMap(({ actual }) => actual?.toLowerCase().match(/\w+/g) ?? []);
  const mustWait = (next: Statement): boolean => {
    if (next.kind !== 'assign' || next.isSignal || calls.includes(next)) return true;
    const names = closureOf(namesIn(next), declarations);
    return results.some((name) => names.has(name));
  };
  const count = following.findIndex(mustWait);
  const last = (count < 0 ? following : following.slice(0, count)).at(-1);
  edits.replace(statement, last ? sends : [...sends, ...receives]);
  if (last) edits.addAfter(extentOf(last).end, receives, edits.marginAt(start));
}

/** An input that is only read is used straight from its signal, under its old name. */
function childText({ label, outline }: Child, wires: Wire[], edits: Edits): string[] {
  const values = wires.slice(0, outline.values.length);
  const own = outline.declarations
    .filter((it) => !isHoisted(it))
    .flatMap((it) => {
      if (it.kind !== 'object') return edits.linesOf(it);
      const first = it.value ? ` := ${edits.textOf(it.value)}` : '';
      return `variable ${it.spelling} : ${edits.textOf(it.subtype)}${first};`;
    });
  const declarations = values.map(({ spelling, subtype, isOutput, to }) =>
    isOutput ? `variable ${spelling} : ${subtype};` : `alias ${spelling} : ${subtype} is ${to};`,
  );
  const statements = [
    ...message(
      'receive',
      wires.filter(({ isInput }) => isInput).map(({ to }) => to),
    ),
    ...values.flatMap((it) => (it.isInput && it.isOutput ? `${it.spelling} := ${it.to};` : [])),
    ...outline.body,
    ...message(
      'send',
      wires
        .filter(({ isOutput }) => isOutput)
        .map((it) => `${it.from}, ${values.includes(it) ? it.spelling : 'true'}`),
    ),
  ];
  return [
    `${label} : process`,
    ...indented([...declarations, ...own]),
    'begin',
    ...indented(statements),
    `end process ${label};`,
  ];
}
