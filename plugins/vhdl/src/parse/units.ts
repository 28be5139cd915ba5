/** Parses design units and concurrent statements. */
import { InputError, type SourceFile } from '@cosyra/core';
import { parseBinding, parseDeclarations, parseInterface } from './declarations';
import {
  parseAssociations,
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
import type { Association, Concurrent, ConcurrentOf, Region, Statement, Unit } from './syntax';
import { Tokens } from './tokens';

export function parseUnits(file: SourceFile): Unit[] {
  const tokens = new Tokens(file);
  const units: Unit[] = [];
  while (tokens.peek().kind !== 'end') units.push(tokens.noting(() => parseUnit(tokens)));
  return units;
}

function parseUnit(tokens: Tokens): Unit {
  const context = parseDeclarations(tokens);
  if (tokens.sees('configuration'))
    throw new InputError(
      "configurations are not supported; bind with 'for all: C use entity work.E(A);'",
      tokens.location,
    );
  const keyword =
    tokens.accept('entity', 'architecture', 'package') ??
    tokens.fail('an entity, an architecture or a package');
  const kind = (tokens.accept('body') ?? keyword) as Unit['kind'];
  const architecture = kind === 'architecture' ? tokens.name().text : undefined;
  if (architecture) tokens.expect('of');
  const named = parseNamed(tokens);
  tokens.expect('is');
  const outside = kind === 'entity' ? parseInterface(tokens) : { generics: [], ports: [] };
  const region = parseRegion(tokens);
  tokens.end([], keyword, 'body');
  return { kind, ...named, architecture, context, ...outside, ...region };
}

function parseRegion(tokens: Tokens): Region {
  const declarations = parseDeclarations(tokens);
  const begin = { at: tokens.peek().start, isWritten: Boolean(tokens.accept('begin')) };
  const statements: Concurrent[] = [];
  while (!tokens.sees('end', 'elsif', 'else')) {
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
  if (tokens.sees('process')) return parseProcess(tokens);
  if (tokens.sees('for', 'if')) return parseGenerate(tokens);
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
  if (tokens.accept('entity'))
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
  const body = (): Region => {
    tokens.expect('generate');
    return parseRegion(tokens);
  };
  const statement: Concurrent =
    text === 'for'
      ? { kind: 'for', ...parseIteration(tokens), region: body(), location }
      : {
          kind: 'if',
          arms: tokens.list(
            () => ({ condition: parseExpression(tokens), region: body() }),
            'elsif',
          ),
          location,
        };
  if (statement.kind === 'if' && tokens.accept('else')) statement.arms.push({ region: body() });
  tokens.end(['generate']);
  return statement;
}
