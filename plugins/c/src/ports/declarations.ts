/**
 * Finds the declared sizes of the top function's array parameters, which LLVM IR does not keep.
 * clang prints the declarations back, and a probe that repeats them as types then measures them.
 */
import { InputError, type SourceFile } from '@cosyra/core';
import type { Clang, ClangOptions } from '../clang';
import type { FunctionDefinition, Value } from '../llvm/syntax';
import { parseUnit } from '../llvm/unit-parser';
import { MARKER } from '../pragmas/translate';

export interface ArrayParameter {
  /** Among the function's parameters. */
  position: number;
  name: string;
  /** Of the whole array, if the declaration tells. */
  bytes?: number;
  /** Of what the parameter points at; of one scalar, where a row has no constant size. */
  elementBytes: number;
  alignment: number;
  /** Of the largest object that `main` passes. */
  passedBytes?: number;
}

const PROBE = '__cosyra_probe';

export async function findArrays(
  top: FunctionDefinition,
  file: SourceFile,
  clang: Clang,
  options: ClangOptions,
): Promise<ArrayParameter[]> {
  const { result, parameters, isVariadic } = top.signature();
  const refuse = (what: string): never => {
    throw new InputError(what, top.location);
  };
  const advice = 'but the top function must return a scalar; write through a pointer parameter';
  if (result.kind === 'pointer') refuse(`${top.name} returns a pointer, ${advice}`);
  if (parameters[0]?.name === 'agg.result') refuse(`${top.name} returns a structure, ${advice}`);
  if (isVariadic) refuse('the top function cannot take a variable number of arguments');
  const copied = parameters.find(({ byValue }) => byValue);
  if (copied) refuse(`the parameter ${copied.name} is a structure; pass a pointer to it`);
  const positions = [...parameters.keys()].filter((at) => parameters[at].type.kind === 'pointer');
  if (positions.length === 0 || top.name === 'main') return [];

  const declarations = parametersIn(
    await clang.printDeclarations(file, options, top.name),
    top.name,
  );
  const names = positions.map((at) => sourceName(parameters[at].name, declarations[at] ?? ''));
  const calls = positions.map((at, index) => measure(declarations[at] ?? '', names[index]));
  const text = `${file.text}\n\nvoid ${PROBE}(${declarations.join(', ')}) {\n${calls.join('\n')}\n}\n`;
  const probe = parseUnit(
    await clang.attempt({ ...file, text }, options),
    file.path,
    String,
  ).definitions.get(PROBE);
  if (probe?.kind !== 'function')
    return refuse(
      `each pointer parameter of ${top.name} must have a name, and point to data of a complete type`,
    );
  const measured = probe
    .parse()
    .blocks.flatMap(({ instructions }) => instructions)
    .filter(
      ({ opcode, operands: [callee] }) =>
        opcode === 'call' && 'name' in callee && callee.name === MARKER,
    );
  return positions.map((position, index) => {
    const [bytes, elementBytes, alignment, isFunction] = measured[index].operands
      .slice(2)
      .map(sizeIn);
    const name = names[index];
    if (isFunction) refuse(`the parameter ${name} is a function pointer, which cannot be a port`);
    return {
      position,
      name,
      bytes,
      elementBytes: elementBytes ?? alignment!,
      alignment: alignment!,
    };
  });
}

/** clang numbers a parameter whose name it has already used itself. */
function sourceName(name: string, declaration: string): string {
  return declaration.split(/[^\p{L}\d_$]+/u).includes(name) ? name : name.replace(/\d+$/, '');
}

function sizeIn(value: Value): number | undefined {
  return (value.kind === 'number' && Number(value.bits)) || undefined;
}

/** The declaration of each parameter, from the printed definition of a function. */
function parametersIn(printed: string, name: string): string[] {
  const head =
    printed.split('\n').find((line) => /^\S.*\{$/.test(line) && line.includes(`${name}(`)) ?? '';
  const start = head.search(new RegExp(String.raw`(?<![\w$])${name.replaceAll('$', '\\$')}\(`));
  const parts = [''];
  let at = head.indexOf('(', start) + 1;
  for (let depth = 0; at < head.length && !(depth === 0 && head[at] === ')'); at++) {
    depth += Number('(['.includes(head[at])) - Number(')]'.includes(head[at]));
    if (depth === 0 && head[at] === ',') parts.push('');
    else parts[parts.length - 1] += head[at];
  }
  // A definition in the old style has its declarations after the bracket.
  const oldStyle = head
    .slice(at + 1)
    .split(';')
    .slice(0, -1);
  return oldStyle.length > 0 ? oldStyle : parts;
}

function measure(declaration: string, name: string): string {
  const type = declaration
    .replace(/\bregister\b/, '')
    .replace(/\[(\s*(static|const|volatile|restrict|__restrict)\b)*\s*/, '[')
    .replace('[]', '[0]');
  const element = `__cosyra_element(*${PROBE})`;
  const isFunction = `__builtin_types_compatible_p(__typeof__(&${element}), __typeof__(((void)0, ${element})))`;
  const sizes = `__cosyra_level(*${PROBE}), __alignof__(${element}), ${isFunction}`;
  return `{ typedef ${type}; ${name} *${PROBE} = 0; ${MARKER}("", ${sizes}); }`;
}
