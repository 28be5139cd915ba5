/** Parses expressions, names, ranges and subtypes. */
import { InputError } from '@cosyra/core';
import type { Association, Expression, Named } from './syntax';
import type { Token, Tokens } from './tokens';

const LOGICAL = ['and', 'or', 'xor', 'nand', 'nor', 'xnor'];
const RELATIONS = ['=', '/=', '<', '<=', '>', '>='];
const ADDING = ['+', '-', '&'];
const LEVELS = [
  LOGICAL,
  [...RELATIONS, ...RELATIONS.map((name) => `?${name}`)],
  ['sll', 'srl', 'sla', 'sra', 'rol', 'ror'],
  ADDING,
  ['*', '/', 'mod', 'rem'],
  ['**'],
];

export function parseNamed(tokens: Tokens): Named {
  const { text: name, spelling, location } = tokens.name();
  return { name, spelling, location };
}

export function parseExpression(tokens: Tokens): Expression {
  return tokens.noting(() => parseLevel(tokens, 0));
}

function parseLevel(tokens: Tokens, level: number): Expression {
  if (level === LEVELS.length) return parseFactor(tokens);
  const { location } = tokens;
  const operand = (): Expression => parseLevel(tokens, level + 1);
  // A sign binds less tightly than a product: -a mod b is -(a mod b).
  const sign = LEVELS[level] === ADDING && tokens.accept('+', '-');
  let left: Expression = sign
    ? { kind: 'operator', name: sign, operands: [operand()], location }
    : operand();
  for (let last; tokens.sees(...LEVELS[level]);) {
    const { text: name, location } = tokens.take();
    if (level === 0 && (last ??= name) !== name)
      throw new InputError(`'${last}' and '${name}' need parentheses between them`, location);
    left = { kind: 'operator', name, operands: [left, operand()], location };
  }
  return left;
}

function parseFactor(tokens: Tokens): Expression {
  const { location } = tokens;
  const name = tokens.accept('not', 'abs', '??', '-', ...LOGICAL);
  if (name) return { kind: 'operator', name, operands: [parseFactor(tokens)], location };
  const token = tokens.peek();
  if (token.kind === 'number') return parseNumber(tokens);
  if (token.kind === 'bits') return { kind: 'string', text: expandBits(tokens.take()), location };
  if (token.kind === 'string' && tokens.peek(1).text !== '(')
    return {
      kind: 'string',
      text: tokens.take().text.slice(1, -1).replaceAll('""', '"'),
      location,
    };
  if (tokens.sees('(')) return parseParentheses(tokens);
  // These belong to access types, which are refused where they are used.
  if (tokens.accept('new')) return parseName(tokens);
  if (tokens.accept('null')) return { kind: 'open', location };
  return tokens.noting(() => parseName(tokens));
}

function parseNumber(tokens: Tokens): Expression {
  const { text, location } = tokens.take();
  const plain = text.replaceAll('_', '');
  const [, base, digits, exponent] = /^(\d+)#(\w+)#e?(.*)/.exec(plain) ?? [];
  if (base && [...digits].some((digit) => Number.isNaN(parseInt(digit, Number(base)))))
    throw new InputError(`${text} has a digit that base ${base} lacks`, location);
  const value = base
    ? parseInt(digits, Number(base)) * Number(base) ** Number(exponent)
    : Number(plain);
  const unit = tokens.peek().kind === 'name' ? tokens.take().text : undefined;
  return { kind: 'number', value, isReal: plain.includes('.'), unit, location };
}

function expandBits({ text, location }: Token): string {
  const [, size, sign, base, digits] = /^(\d*)([us]?)(.)"(.*)"/.exec(text.replaceAll('_', ''))!;
  const each = { b: 1, o: 3, x: 4 }[base];
  const expand = (digit: string): string => {
    const value = parseInt(digit, 2 ** each!);
    return Number.isNaN(value)
      ? digit.toUpperCase().repeat(each!)
      : value.toString(2).padStart(each!, '0');
  };
  if (!each && !/^\d+$/.test(digits)) throw new InputError(`${text} is not decimal`, location);
  const bits = each ? [...digits].map(expand).join('') : BigInt(digits).toString(2);
  if (!size) return bits;
  return bits.padStart(Number(size), sign === 's' ? bits[0] : '0').slice(-Number(size));
}

function parseParentheses(tokens: Tokens): Expression {
  const { location } = tokens;
  const associations = parseAssociations(tokens);
  const [{ choices, value }] = associations;
  return associations.length === 1 && choices.length === 0
    ? value
    : { kind: 'aggregate', associations, location };
}

export function parseAssociations(tokens: Tokens): Association[] {
  tokens.expect('(');
  const associations = tokens.list(() => {
    const choices = parseChoices(tokens);
    if (tokens.accept('=>')) return { choices, value: parseRange(tokens) };
    return choices.length === 1 ? { choices: [], value: choices[0] } : tokens.fail("'=>'");
  });
  tokens.expect(')');
  return associations;
}

export function parseChoices(tokens: Tokens): Expression[] {
  return tokens.list(() => parseRange(tokens), '|');
}

/** A range, a subtype, `others`, `open`, or any expression. */
export function parseRange(tokens: Tokens): Expression {
  const { location } = tokens;
  if (tokens.accept('others')) return { kind: 'others', location };
  if (tokens.accept('open', '<>')) return { kind: 'open', location };
  const left = parseExpression(tokens);
  if (tokens.accept('range'))
    return { kind: 'constrained', prefix: left, operand: parseRange(tokens), location };
  const direction = tokens.accept('to', 'downto');
  return direction
    ? { kind: 'range', left, right: parseExpression(tokens), ascends: direction === 'to', location }
    : left;
}

/** A resolution function is passed over, since no signal may have two drivers. */
export function parseSubtype(tokens: Tokens): Expression {
  if (tokens.peek().kind === 'name' && tokens.peek(1).kind === 'name') tokens.take();
  return tokens.noting((): Expression => {
    const prefix = parseName(tokens);
    return tokens.accept('range')
      ? { kind: 'constrained', prefix, operand: parseRange(tokens), location: prefix.location }
      : prefix;
  });
}

export function parseTarget(tokens: Tokens): Expression {
  return tokens.sees('(') ? parseParentheses(tokens) : parseName(tokens);
}

/** An operator's name keeps its quotes. */
export function parseDesignator(tokens: Tokens): Named {
  if (!['name', 'string', 'character'].includes(tokens.peek().kind))
    tokens.fail('a name or a value');
  const { kind, text, spelling, location } = tokens.take();
  return { name: kind === 'string' ? text.toLowerCase() : text, spelling, location };
}

export function parseName(tokens: Tokens): Expression {
  const { location } = tokens;
  let prefix: Expression = { kind: 'name', ...parseDesignator(tokens) };
  for (;;) {
    if (tokens.sees('('))
      prefix = { kind: 'apply', prefix, associations: parseAssociations(tokens), location };
    else if (tokens.accept('.'))
      prefix = {
        kind: 'select',
        prefix,
        name: tokens.accept('all') ?? parseDesignator(tokens).name,
        location,
      };
    else if (tokens.accept("'")) prefix = parseAfterTick(tokens, prefix);
    else return prefix;
  }
}

function parseAfterTick(tokens: Tokens, prefix: Expression): Expression {
  const { location } = prefix;
  if (tokens.sees('('))
    return { kind: 'qualified', prefix, operand: parseParentheses(tokens), location };
  return {
    kind: 'attribute',
    prefix,
    name: tokens.accept('range', 'subtype') ?? tokens.name().text,
    location,
  };
}

/** The same for expressions that differ only in place and letter case. */
export function keyOf(expression: Expression): string {
  return JSON.stringify(expression, (field, part: unknown) =>
    field === 'location' || field === 'spelling' ? undefined : part,
  );
}
