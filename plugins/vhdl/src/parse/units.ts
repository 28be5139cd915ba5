/** Parses design units and concurrent statements. */
import { InputError, type SourceFile } from '@cosyra/core';
import {
  parseBinding,
  parseBlockConfiguration,
  parseDeclarations,
  parseInterface,
} from './declarations';
import {
  parseAssociations,
  parseChoices,
  parseExpression,
  parseName,
  parseNamed,
  parseTarget,
} from './expressions';
import {
  parseAssignment,
  parseIteration,
  parseLabel,
  parseSimple,
  parseStatements,
} from './statements';
import type {
  Association,
  Concurrent,
  ConcurrentOf,
  Expression,
  Region,
  Statement,
  Unit,
} from './syntax';
import { Tokens } from './tokens';

export function parseUnits(file: SourceFile): Unit[] {
  const tokens = new Tokens(file);
  const units: Unit[] = [];
  while (tokens.peek().kind !== 'end') units.push(tokens.noting(() => parseUnit(tokens)));
  return units;
}

function parseUnit(tokens: Tokens): Unit {
  const context = parseDeclarations(tokens);
  if (tokens.sees('configuration', 'context')) return { ...parseBodiless(tokens), context };
  const keyword =
    tokens.accept('entity', 'architecture', 'package') ??
    tokens.fail('an entity, an architecture or a package');
  const kind = (tokens.accept('body') ?? keyword) as Unit['kind'];
  const architecture = kind === 'architecture' ? tokens.name().text : undefined;
  if (architecture) tokens.expect('of');
  const named = parseNamed(tokens);
  tokens.expect('is');
  if (kind === 'package' && tokens.sees('generic', 'new'))
    throw new InputError(
      'packages with generics are not supported; use constants',
      tokens.location,
    );
  const outside = kind === 'entity' ? parseInterface(tokens) : { generics: [], ports: [] };
  const region = parseRegion(tokens);
  tokens.end([], keyword, 'body');
  return { kind, ...named, architecture, context, ...outside, ...region };
}

/** A configuration, or a context, whose clauses are its declarations. */
function parseBodiless(tokens: Tokens): Omit<Unit, 'context'> {
  const kind = tokens.take().text as 'configuration' | 'context';
  const named = parseNamed(tokens);
  const entity = tokens.accept('of') && parseBinding(tokens).entity;
  tokens.expect('is');
  const declarations = parseDeclarations(tokens, 'for');
  const block = entity ? parseBlockConfiguration(tokens) : undefined;
  const begin = { at: tokens.peek().start, isWritten: false };
  tokens.end([], kind);
  return {
    ...{ kind, ...named, declarations, statements: [], generics: [], ports: [], begin },
    ...(block && { binding: { entity: entity!, architecture: block.name, inner: block.inner } }),
  };
}

function parseRegion(tokens: Tokens): Region {
  const declarations = parseDeclarations(tokens);
  const begin = { at: tokens.peek().start, isWritten: Boolean(tokens.accept('begin')) };
  const statements: Concurrent[] = [];
  while (!tokens.sees('end', 'elsif', 'else', 'when')) {
    const statement = tokens.noting(() => {
      const label = parseLabel(tokens);
      const unlabelled = parseConcurrent(tokens, label !== undefined);
      return unlabelled && { ...unlabelled, label };
    });
    if (statement) statements.push(statement);
  }
  return { declarations, statements, begin };
}

function parseConcurrent(tokens: Tokens, hasLabel: boolean): Concurrent | undefined {
  const { location } = tokens;
  if (tokens.sees('postponed') && tokens.peek(1).text === 'assert') tokens.take();
  if (tokens.sees('postponed') && tokens.peek(1).kind !== 'symbol')
    throw new InputError("'postponed' is not supported; leave it out", location);
  if (tokens.sees('process')) return parseProcess(tokens);
  if (tokens.sees('for', 'if', 'case')) return parseGenerate(tokens);
  if (tokens.accept('block')) {
    tokens.accept('is');
    if (tokens.sees('(', 'generic', 'port'))
      throw new InputError(
        'a block with a guard, generics or ports is not supported; use an entity',
        tokens.location,
      );
    const region = parseRegion(tokens);
    tokens.end(['block']);
    return { kind: 'if', arms: [{ region }], location };
  }
  if (tokens.accept('entity', 'configuration'))
    return { kind: 'instance', binding: parseBinding(tokens), ...parseMaps(tokens), location };
  let statement: Statement;
  if (tokens.sees('with', 'assert')) statement = parseSimple(tokens);
  else {
    const isComponent = tokens.accept('component');
    const target = parseTarget(tokens);
    if (
      isComponent ||
      tokens.sees('generic', 'port') ||
      (hasLabel && target.kind === 'name' && tokens.sees(';'))
    )
      return { kind: 'instance', component: target, ...parseMaps(tokens), location };
    statement = parseAssignment(tokens, target);
  }
  tokens.expect(';');
  if (statement.kind === 'null') return undefined;
  return {
    kind: 'process',
    sensitivity: 'all',
    isImplicit: true,
    declarations: [],
    statements: [statement],
    location,
  };
}

function parseMaps(tokens: Tokens): { generics: Association[]; ports: Association[] } {
  const [generics, ports] = ['generic', 'port'].map((keyword) => {
    if (!tokens.accept(keyword)) return [];
    tokens.expect('map');
    return parseAssociations(tokens);
  });
  tokens.expect(';');
  return { generics, ports };
}

function parseProcess(tokens: Tokens): Concurrent {
  const { location } = tokens.take();
  let sensitivity: ConcurrentOf<'process'>['sensitivity'];
  if (tokens.accept('(')) {
    sensitivity = tokens.accept('all') ? 'all' : tokens.list(() => parseName(tokens));
    tokens.expect(')');
  }
  tokens.accept('is');
  const opening = tokens.peek(-1).start + tokens.peek(-1).spelling.length;
  const declarations = parseDeclarations(tokens);
  tokens.expect('begin');
  const statements = parseStatements(tokens);
  tokens.end(['process']);
  return { kind: 'process', sensitivity, opening, declarations, statements, location };
}

function parseGenerate(tokens: Tokens): Concurrent {
  const { text, location } = tokens.take();
  const body = (opening: string): Region => {
    tokens.expect(opening);
    const region = parseRegion(tokens);
    if (tokens.sees('end') && tokens.peek(1).text !== 'generate') tokens.end([]);
    return region;
  };
  // An alternative may have a label of its own.
  const arm = <Test>(
    parse: () => Test,
    opening = 'generate',
  ): { condition: Test; region: Region } => {
    parseLabel(tokens);
    return { condition: parse(), region: body(opening) };
  };
  let statement: Concurrent;
  if (text === 'for')
    statement = { kind: 'for', ...parseIteration(tokens), region: body('generate'), location };
  else if (text === 'if') {
    const arms = tokens.list(
      () => arm((): Expression | undefined => parseExpression(tokens)),
      'elsif',
    );
    if (tokens.accept('else')) arms.push(arm(() => undefined));
    statement = { kind: 'if', arms, location };
  } else {
    const selector = parseExpression(tokens);
    tokens.expect('generate', 'when');
    const arms = tokens.list(
      () => arm(() => isAmong(selector, parseChoices(tokens)), '=>'),
      'when',
    );
    statement = { kind: 'if', arms, location };
  }
  tokens.end(['generate']);
  return statement;
}

/** The condition that choices stand for; none for `others`. */
function isAmong(selector: Expression, choices: Expression[]): Expression | undefined {
  const { location } = selector;
  const apply = (name: string, ...operands: Expression[]): Expression => ({
    kind: 'operator',
    name,
    operands,
    location,
  });
  if (choices[0].kind === 'others') return undefined;
  return choices
    .map((choice) => {
      if (choice.kind !== 'range') return apply('=', selector, choice);
      const [low, high] = choice.ascends
        ? [choice.left, choice.right]
        : [choice.right, choice.left];
      return apply('and', apply('>=', selector, low), apply('<=', selector, high));
    })
    .reduce((one, other) => apply('or', one, other));
}
