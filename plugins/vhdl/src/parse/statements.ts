/** Parses sequential statements. Conditional and selected assignments become `if` and `case`. */
import { InputError } from '@cosyra/core';
import {
  parseChoices,
  parseExpression,
  parseName,
  parseNamed,
  parseRange,
  parseTarget,
} from './expressions';
import type { Expression, Named, Statement, StatementOf } from './syntax';
import type { Tokens } from './tokens';

export function parseLabel(tokens: Tokens): Named | undefined {
  if (tokens.peek(1).text !== ':') return undefined;
  const label = parseNamed(tokens);
  tokens.take();
  return label;
}

export function parseStatements(tokens: Tokens): Statement[] {
  const statements: Statement[] = [];
  while (!tokens.sees('end', 'else', 'elsif', 'when'))
    statements.push(
      tokens.noting(() => ({ label: parseLabel(tokens), ...parseStatement(tokens) })),
    );
  return statements;
}

function parseStatement(tokens: Tokens): Statement {
  if (tokens.sees('if')) return parseIf(tokens);
  if (tokens.sees('case')) return parseCase(tokens);
  if (tokens.sees('for', 'while', 'loop')) return parseLoop(tokens);
  const statement = parseSimple(tokens);
  tokens.expect(';');
  return statement;
}

/** Up to its semicolon. */
export function parseSimple(tokens: Tokens): Statement {
  const { location } = tokens;
  const after = (keyword: string): Expression | undefined =>
    tokens.accept(keyword) ? parseExpression(tokens) : undefined;
  if (tokens.accept('null')) return { kind: 'null', location };
  if (tokens.sees('assert', 'report')) {
    ['assert', 'report', 'severity'].forEach(after);
    return { kind: 'null', location };
  }
  if (tokens.accept('return'))
    return {
      kind: 'return',
      value: tokens.sees(';') ? undefined : parseExpression(tokens),
      location,
    };
  if (tokens.sees('exit', 'next')) {
    const kind = tokens.take().text as 'exit' | 'next';
    const loop = tokens.peek().kind === 'name' ? tokens.take().text : undefined;
    return { kind, loop, condition: after('when'), location };
  }
  if (tokens.accept('wait')) {
    const signals = tokens.accept('on') ? tokens.list(() => parseName(tokens)) : [];
    return { kind: 'wait', signals, condition: after('until'), timeout: after('for'), location };
  }
  return tokens.accept('with')
    ? parseSelected(tokens)
    : parseAssignment(tokens, parseTarget(tokens));
}

/** Reads the arrow, and gives a parser of the values that follow it. */
function parseArrow(tokens: Tokens, target: Expression): () => Statement[] {
  const isSignal = (tokens.accept('<=', ':=') ?? tokens.fail("'<=' or ':='")) === '<=';
  if (tokens.sees('guarded'))
    throw new InputError('guarded assignments are not supported; use a process', tokens.location);
  if (tokens.accept('reject')) parseExpression(tokens);
  tokens.accept('transport', 'inertial');
  return () => {
    if (tokens.accept('unaffected')) return [];
    const waveform = tokens.list(() => {
      const value = parseExpression(tokens);
      return {
        value,
        delay: tokens.accept('after') ? parseExpression(tokens).location : undefined,
      };
    });
    const [{ value, delay }] = waveform;
    const { location } = target;
    // Several values are refused only if this statement is compiled, so that a test bench may stand beside the design.
    return [
      { kind: 'assign', isSignal, target, value, delay, isWaveform: waveform.length > 1, location },
    ];
  };
}

/** Or a call, if no arrow follows. */
export function parseAssignment(tokens: Tokens, target: Expression): Statement {
  const { location } = target;
  if (tokens.sees(';')) return { kind: 'call', call: withoutVia(target), location };
  const assignment = parseArrow(tokens, target);
  const arms = tokens.list(
    () => ({
      body: assignment(),
      condition: tokens.accept('when') ? parseExpression(tokens) : undefined,
    }),
    'else',
  );
  return (!arms[0].condition && arms[0].body[0]) || { kind: 'if', arms, location };
}

/** The argument that tells a simulator which `send` or `receive` is meant. */
function withoutVia(call: Expression): Expression {
  const last = call.kind === 'apply' ? call.associations.at(-1)! : undefined;
  const words = last && [...last.choices, last.value].map((it) => it.kind === 'name' && it.name);
  if (call.kind === 'apply' && /^via,cosyra_\d+$/.test(`${words}`)) call.associations.pop();
  return call;
}

function parseSelected(tokens: Tokens): Statement {
  const selector = parseExpression(tokens);
  tokens.expect('select');
  const isMatching = Boolean(tokens.accept('?'));
  const assignment = parseArrow(tokens, parseTarget(tokens));
  const arms = tokens.list(() => {
    const body = assignment();
    tokens.expect('when');
    return { body, choices: parseChoices(tokens) };
  });
  return { kind: 'case', selector, isMatching, arms, location: selector.location };
}

function parseIf(tokens: Tokens): Statement {
  const { location } = tokens.take();
  const arms: StatementOf<'if'>['arms'] = tokens.list(() => {
    const condition = parseExpression(tokens);
    tokens.expect('then');
    return { condition, body: parseStatements(tokens) };
  }, 'elsif');
  if (tokens.accept('else')) arms.push({ body: parseStatements(tokens) });
  tokens.end(['if']);
  return { kind: 'if', arms, location };
}

function parseCase(tokens: Tokens): Statement {
  const { location } = tokens.take();
  const isMatching = Boolean(tokens.accept('?'));
  const selector = parseExpression(tokens);
  tokens.expect('is', 'when');
  const arms = tokens.list(() => {
    const choices = parseChoices(tokens);
    tokens.expect('=>');
    return { choices, body: parseStatements(tokens) };
  }, 'when');
  tokens.end(['case'], '?');
  return { kind: 'case', selector, isMatching, arms, location };
}

export function parseIteration(tokens: Tokens): { parameter: Named; range: Expression } {
  const parameter = parseNamed(tokens);
  tokens.expect('in');
  return { parameter, range: parseRange(tokens) };
}

function parseLoop(tokens: Tokens): Statement {
  const { location } = tokens;
  const condition = tokens.accept('while') ? parseExpression(tokens) : undefined;
  const iteration = tokens.accept('for') ? parseIteration(tokens) : {};
  tokens.expect('loop');
  const body = parseStatements(tokens);
  tokens.end(['loop']);
  return { kind: 'loop', condition, ...iteration, body, location };
}
