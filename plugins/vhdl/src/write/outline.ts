/**
 * What a region exchanges with its parent, in the source's own words. It goes by names and not by
 * values, so it may pass more than the view `processes` does.
 */
import type { NodeRegion } from '@cosyra/ir';
import { nameOf, type Declaration, type Expression, type Statement } from '../parse/syntax';
import type { ObjectDeclaration, SubprogramDeclaration, Unit } from '../parse/syntax';
import { extentOf } from '../parse/tokens';
import type { Edits } from './edits';
import { expressionsIn, namesIn, nodesIn } from '../parse/walk';
import { rootOf, signalNamed, statementsIn } from './survey';
import type { Placed, WrittenProcess } from './survey';

export interface Carried {
  spelling: string;
  subtype: string;
  isInput: boolean;
  isOutput: boolean;
}

export interface Call extends Placed {
  /** The parent's text for each value. */
  actuals: string[];
  /** The call of a function, whose result is the last value. */
  expression?: Expression;
}

export interface Outline {
  values: Carried[];
  calls: Call[];
  body: string[];
  /** Those of the parent that the child needs, other than the values. */
  declarations: Declaration[];
  /** What leaves the parent. */
  moved: object[];
}

export interface Setting {
  process: WrittenProcess;
  units: Unit[];
  editsOf(node: { location: { file: string } }): Edits;
}

/** With the names in the declarations that these name, and so on. */
export function closureOf(names: Set<string>, declarations: Declaration[]): Set<string> {
  const all = new Set(names);
  const declares = (it: Declaration, name: string): boolean =>
    it.name === name || (it.kind === 'enumeration' && it.literals.includes(name));
  for (const name of all)
    for (const declaration of declarations.filter((it) => declares(it, name)))
      for (const more of [declaration.name, ...namesIn(declaration)]) all.add(more);
  return all;
}

const isVariable = (it: Declaration): it is ObjectDeclaration =>
  it.kind === 'object' && it.class === 'variable';

/** Gives nothing if the text cannot be split there. */
export function outlineOf(region: NodeRegion, setting: Setting): Outline | undefined {
  return region.kind === 'loop'
    ? outlineLoop(region.name, setting)
    : outlineCalls(region.name, setting);
}

function outlineLoop(name: string, { process, editsOf }: Setting): Outline | undefined {
  const { statements, declarations } = process.statement;
  const edits = editsOf(process.statement);
  const [placed, second] = statementsIn(statements).filter(
    ({ statement }) => statement.kind === 'loop' && nameOf(statement, 'loop') === name,
  );
  if (!placed || second) return undefined;
  const { statement: loop, around } = placed;
  const inside = closureOf(namesIn(loop), declarations);
  const outside = closureOf(namesIn(statements, [loop]), declarations);
  const needed = declarations.filter((it) => inside.has(it.name) || it.kind === 'use');
  if (needed.some(({ kind }) => kind === 'alias')) return undefined;
  const written = writtenIn([loop, ...needed]);
  const parameters = around.flatMap((it) => (it.kind === 'loop' && it.parameter) || []);
  const isFree = (own: string): boolean => !parameters.some((it) => it.name === own);
  const variables = needed
    .filter(isVariable)
    .filter((it) => outside.has(it.name) && isFree(it.name));
  const signals = [...inside]
    .filter((own) => isFree(own) && !declarations.some((it) => it.name === own))
    .flatMap((own) => signalNamed(own, process) ?? []);
  // A loop may run no times, so what it writes must go in as well.
  const values = [
    ...[...variables, ...signals].map((it) => ({
      ...{ spelling: it.spelling, subtype: editsOf(it).textOf(it.subtype) },
      ...{ isInput: true, isOutput: written.has(it.name) && isVariable(it) },
    })),
    ...parameters
      .filter((it) => inside.has(it.name))
      .map(({ spelling }) => ({ spelling, subtype: 'integer', isInput: true, isOutput: false })),
  ];
  return {
    values,
    calls: [{ ...placed, actuals: values.map(({ spelling }) => spelling) }],
    body: edits.linesOf(loop),
    declarations: needed.filter((it) => !variables.some((own) => own === it) && isFree(it.name)),
    moved: [loop],
  };
}

/** Any argument of a procedure may be. */
function writtenIn(roots: object[]): Set<string | undefined> {
  const targetsOf = (statement: Statement): Expression[] => {
    if (statement.kind !== 'assign' && statement.kind !== 'call') return [];
    const whole = statement.kind === 'assign' ? statement.target : statement.call;
    const isList =
      'associations' in whole && (statement.kind === 'call' || whole.kind === 'aggregate');
    return isList ? whole.associations.map(({ value }) => value) : [whole];
  };
  return new Set((nodesIn(roots) as Statement[]).flatMap(targetsOf).map(rootOf));
}

function outlineCalls(spelling: string, { process, units, editsOf }: Setting): Outline | undefined {
  const name = spelling.toLowerCase();
  const { statements, declarations } = process.statement;
  const packaged = units.filter(({ kind }) => kind === 'body').flatMap((unit) => unit.declarations);
  const routines = [...declarations, ...process.visible, ...packaged].filter(
    (it): it is SubprogramDeclaration => it.kind === 'subprogram' && it.body !== undefined,
  );
  const [routine, overload] = routines.filter((it) => it.name === name);
  const direct = namesIn(statements);
  if (!routine || overload || !direct.delete(name) || closureOf(direct, routines).has(name))
    return undefined;
  const inside = closureOf(new Set([name]), declarations);
  const own = new Set(
    nodesIn(routines.filter((it) => inside.has(it.name))).map(
      (it) => (it as Declaration).kind === 'object' && (it as Declaration).name,
    ),
  );
  const needed = declarations.filter(
    (it) => (inside.has(it.name) && !own.has(it.name)) || it.kind === 'use',
  );
  if (needed.some((it) => isVariable(it) || it.kind === 'alias')) return undefined;
  const { parameters, result } = routine;
  const home = editsOf(routine);
  const values = parameters.map(({ spelling: formal, subtype, mode }) => ({
    ...{ spelling: formal, subtype: home.textOf(subtype) },
    ...{ isInput: mode !== 'out', isOutput: mode !== 'in' },
  }));
  const list = values.length > 0 ? `(${values.map((it) => it.spelling).join(', ')})` : '';
  const returned = `${spelling}_result`;
  if (result)
    values.push({
      spelling: returned,
      subtype: home.textOf(result),
      isInput: false,
      isOutput: true,
    });
  const calls = callsOf(routine, statements, editsOf);
  if (!calls) return undefined;
  const body = [`${result ? `${returned} := ` : ''}${spelling}${list};`];
  const moved = calls.flatMap(({ statement, expression }) =>
    expressionsIn(expression ?? statement).filter((it) => it.kind === 'name' && it.name === name),
  );
  return { values, calls, body, declarations: needed, moved };
}

/** Each must be a statement, or the only one in an assignment or in the arguments of a procedure. */
function callsOf(
  routine: SubprogramDeclaration,
  statements: Statement[],
  editsOf: Setting['editsOf'],
): Call[] | undefined {
  const isCallee = (it: Expression): boolean => it.kind === 'name' && it.name === routine.name;
  const calls = statementsIn(statements).flatMap((placed): Call[] => {
    const { statement } = placed;
    if ((statement.kind !== 'assign' && statement.kind !== 'call') || !extentOf(statement))
      return [];
    const all = expressionsIn(statement);
    const call = all.find((it) => it.kind === 'apply' && isCallee(it.prefix)) ?? all.find(isCallee);
    if (!call) return [];
    const given = call.kind === 'apply' ? call.associations : [];
    const actuals = routine.parameters.map(({ name, value }, at) => {
      const named = given.find(({ choices: [formal] }) => formal && rootOf(formal) === name);
      const actual =
        (named ?? (given[at]?.choices.length === 0 ? given[at] : undefined))?.value ?? value!;
      return editsOf(actual).textOf(actual);
    });
    return [{ ...placed, actuals, ...(routine.result && { expression: call }) }];
  });
  return calls.length === expressionsIn(statements).filter(isCallee).length ? calls : undefined;
}
