/** Parses declarations. */
import { InputError } from '@cosyra/core';
import {
  parseAssociations,
  parseDesignator,
  parseExpression,
  parseName,
  parseNamed,
  parseRange,
  parseSubtype,
} from './expressions';
import { parseStatements } from './statements';
import { SIDE_ATTRIBUTE } from './syntax';
import type { Binding, Declaration, Interface, Named, ObjectDeclaration } from './syntax';
import type { Tokens } from './tokens';

const CLASSES = ['constant', 'signal', 'variable', 'file'];

export function parseDeclarations(tokens: Tokens, ...stops: string[]): Declaration[] {
  const declarations: Declaration[] = [];
  for (let more; !tokens.sees(...stops) && (more = tokens.noting(() => parseDeclaration(tokens)));)
    declarations.push(...more);
  return declarations;
}

function parseDeclaration(tokens: Tokens): Declaration[] | undefined {
  if (tokens.sees('function', 'procedure', 'pure', 'impure')) return [parseSubprogram(tokens)];
  if (tokens.accept('component')) {
    const named = parseNamed(tokens);
    tokens.accept('is');
    const outside = parseInterface(tokens);
    tokens.end([], 'component');
    return [{ kind: 'component', ...named, ...outside }];
  }
  if (tokens.sees('attribute') && tokens.peek(1).text === SIDE_ATTRIBUTE)
    return [parseSide(tokens)];
  if (tokens.sees('attribute') && tokens.peek(2).text === 'of') return [parseAttribute(tokens)];
  if (tokens.sees('attribute', 'disconnect')) {
    tokens.skipPast(';');
    return [];
  }
  if (tokens.accept('shared')) {
    const objects = parseObjects(tokens);
    tokens.expect(';');
    return objects.map((object) => ({ ...object, class: 'shared' }));
  }
  if (tokens.accept('file')) {
    const names = tokens.list(() => parseNamed(tokens));
    tokens.skipPast(';');
    return names.map((named) => ({ kind: 'unsupported', ...named, what: 'a file' }));
  }
  const declarations = parseUpToSemicolon(tokens);
  if (declarations) tokens.expect(';');
  return declarations;
}

function parseAttribute(tokens: Tokens): Declaration {
  tokens.take();
  const named = parseNamed(tokens);
  tokens.expect('of');
  const targets = tokens.list(() => tokens.take().text);
  tokens.skipPast('is');
  const value = parseExpression(tokens);
  tokens.expect(';');
  return { kind: 'attribute', ...named, targets, value };
}

/** The attribute's own declaration gives no label a side. */
function parseSide(tokens: Tokens): Declaration {
  tokens.take();
  const named = parseNamed(tokens);
  if (!tokens.accept('of')) {
    tokens.skipPast(';');
    return { kind: 'side', ...named, labels: [], text: '' };
  }
  const labels = tokens.list(() => tokens.name().text);
  tokens.expect(':');
  if (tokens.accept('architecture')) labels.length = 0;
  else tokens.expect('label');
  tokens.expect('is');
  if (tokens.peek().kind !== 'string') tokens.fail('"hardware" or "software"');
  const { text, location } = tokens.take();
  tokens.expect(';');
  return { kind: 'side', ...named, labels, text: text.slice(1, -1), location };
}

function parseUpToSemicolon(tokens: Tokens): Declaration[] | undefined {
  if (tokens.sees(...CLASSES)) return parseObjects(tokens);
  if (tokens.accept('type')) return parseType(tokens);
  if (tokens.accept('library'))
    return tokens.list(() => ({ kind: 'library', ...parseNamed(tokens) }));
  // `context` is a keyword only since 2008.
  const isContext = tokens.sees('context') && tokens.peek(2).text === '.';
  if (tokens.accept(isContext ? 'context' : 'use'))
    return tokens.list(() => {
      const { location } = tokens;
      const path = tokens.list(() => tokens.accept('all') ?? parseDesignator(tokens).name, '.');
      return { kind: isContext ? 'context' : 'use', name: '', spelling: '', path, location };
    });
  if (tokens.accept('subtype')) {
    const named = parseNamed(tokens);
    tokens.expect('is');
    return [{ kind: 'subtype', ...named, subtype: parseSubtype(tokens) }];
  }
  if (tokens.accept('alias')) {
    const named = parseDesignator(tokens);
    const subtype = tokens.accept(':') ? parseSubtype(tokens) : undefined;
    tokens.expect('is');
    const value = parseName(tokens);
    if (tokens.accept('[')) tokens.skipPast(']');
    return [{ kind: 'alias', ...named, subtype, value }];
  }
  // In a generate statement, `for` may also start a statement, but only after a label.
  if (!tokens.accept('for')) return undefined;
  const instances = parseInstances(tokens);
  return [{ kind: 'binding', ...instances, binding: parseUse(tokens) }];
}

function parseInstances(tokens: Tokens): Named & { labels: string[] } {
  const labels = tokens.list(() => tokens.accept('all', 'others') ?? tokens.name().text);
  tokens.expect(':');
  return { ...parseNamed(tokens), labels };
}

function parseUse(tokens: Tokens): Binding {
  tokens.expect('use');
  if (!tokens.accept('entity', 'configuration')) tokens.fail("'entity' or 'configuration'");
  const binding = parseBinding(tokens);
  if (!tokens.sees(';'))
    throw new InputError(
      'maps in a binding are not supported; put them on the instance',
      tokens.location,
    );
  return binding;
}

/** From `for ARCHITECTURE` or `for LABEL` to its `end for`. */
export function parseBlockConfiguration(tokens: Tokens): Declaration & { kind: 'configured' } {
  tokens.expect('for');
  const named = parseNamed(tokens);
  if (tokens.sees('('))
    throw new InputError(
      'configure all the iterations of a generate statement alike',
      tokens.location,
    );
  while (tokens.sees('use')) tokens.skipPast(';');
  const inner: Declaration[] = [];
  while (tokens.sees('for')) {
    const isOfInstances = [':', ','].includes(tokens.peek(2).text);
    inner.push(
      isOfInstances ? parseComponentConfiguration(tokens) : parseBlockConfiguration(tokens),
    );
  }
  tokens.end(['for']);
  return { kind: 'configured', ...named, inner };
}

function parseComponentConfiguration(tokens: Tokens): Declaration {
  tokens.take();
  const instances = parseInstances(tokens);
  const binding = tokens.sees('use') ? parseUse(tokens) : { entity: instances.name };
  tokens.accept(';');
  if (tokens.sees('for')) {
    const { name: architecture, inner } = parseBlockConfiguration(tokens);
    Object.assign(binding, { architecture, inner });
  }
  tokens.end(['for']);
  return { kind: 'binding', ...instances, binding };
}

export function parseBinding(tokens: Tokens): Binding {
  const entity = tokens.list(() => tokens.name().text, '.').at(-1)!;
  if (!tokens.accept('(')) return { entity };
  const architecture = tokens.name().text;
  tokens.expect(')');
  return { entity, architecture };
}

function parseObjects(tokens: Tokens): ObjectDeclaration[] {
  const own = tokens.accept(...CLASSES);
  const names = tokens.list(() => parseNamed(tokens));
  tokens.expect(':');
  const mode = tokens.accept('in', 'out', 'inout', 'buffer') ?? 'in';
  const subtype = parseSubtype(tokens);
  const value = tokens.accept(':=') ? parseExpression(tokens) : undefined;
  return names.map((named) => ({ kind: 'object', ...named, class: own, mode, subtype, value }));
}

function parseParameters(tokens: Tokens): ObjectDeclaration[] {
  tokens.expect('(');
  const objects = tokens.list(() => parseObjects(tokens), ';').flat();
  tokens.expect(')');
  return objects;
}

export function parseInterface(tokens: Tokens): Interface {
  const [generics, ports] = ['generic', 'port'].map((keyword) => {
    if (!tokens.accept(keyword)) return [];
    const objects = parseParameters(tokens);
    tokens.expect(';');
    return objects;
  });
  return { generics, ports };
}

function parseType(tokens: Tokens): Declaration[] {
  const named = parseNamed(tokens);
  if (!tokens.accept('is')) return [];
  if (tokens.accept('(')) {
    const literals = tokens.list(() => parseDesignator(tokens).name);
    tokens.expect(')');
    return [{ kind: 'enumeration', ...named, literals }];
  }
  if (tokens.accept('array')) {
    const indices = parseAssociations(tokens).map(({ value }) => value);
    tokens.expect('of');
    return [{ kind: 'array', ...named, indices, element: parseSubtype(tokens) }];
  }
  if (tokens.accept('record')) {
    const fields: ObjectDeclaration[] = [];
    do {
      fields.push(...parseObjects(tokens));
      tokens.expect(';');
    } while (!tokens.accept('end'));
    tokens.expect('record');
    tokens.accept(named.name);
    return [{ kind: 'record', ...named, fields }];
  }
  if (tokens.accept('access', 'file')) {
    tokens.accept('of');
    parseSubtype(tokens);
    return [{ kind: 'unsupported', ...named, what: 'an access or file type' }];
  }
  if (tokens.sees('protected'))
    throw new InputError('protected types are not supported; use a process', tokens.location);
  if (!tokens.accept('range')) tokens.fail('an enumeration, a range, an array or a record');
  const range = parseRange(tokens);
  if (!tokens.accept('units')) return [{ kind: 'integer', ...named, range }];
  tokens.skipPast('units');
  tokens.accept(named.name);
  return [{ kind: 'unsupported', ...named, what: 'a physical type' }];
}

function parseSubprogram(tokens: Tokens): Declaration {
  const isImpure = tokens.accept('pure', 'impure') === 'impure';
  const keyword = tokens.take().text;
  const named = parseDesignator(tokens);
  const parameters = tokens.sees('(') ? parseParameters(tokens) : [];
  if (keyword === 'function') tokens.expect('return');
  const result = keyword === 'function' ? parseSubtype(tokens) : undefined;
  if (tokens.accept(';')) return { kind: 'subprogram', ...named, parameters, result };
  tokens.expect('is');
  const declarations = parseDeclarations(tokens);
  tokens.expect('begin');
  const statements = parseStatements(tokens);
  tokens.end([], keyword);
  return {
    kind: 'subprogram',
    ...named,
    parameters,
    result,
    isImpure,
    body: { declarations, statements },
  };
}
