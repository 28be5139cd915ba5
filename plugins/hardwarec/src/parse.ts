/** HardwareC's models, declarations and statements. */
import { InputError } from '@cosyra/core';
import { ExpressionParser } from './parse-expression';
import {
  RESULT,
  type Case,
  type Declaration,
  type Expression,
  type Model,
  type Order,
  type Statement,
} from './syntax';

const BRACKETS: Record<string, [close: string, order: Order]> = {
  '[': [']', 'serial'],
  '{': ['}', 'data-parallel'],
  '<': ['>', 'parallel'],
};
const DIRECTIONS = ['in', 'out', 'inout'] as const;
const LOCAL_TYPES = ['boolean', 'static', 'register', 'int', 'tag', 'channel'] as const;

export class Parser extends ExpressionParser {
  models(): Model[] {
    const models: Model[] = [];
    while (!this.atEnd()) if (!this.accept(';')) models.push(this.model());
    return models;
  }

  private model(): Model {
    const isDeclared = this.accept('declare');
    const isTemplate = this.accept('template');
    const keyword = (['process', 'block', 'procedure', 'function'] as const).find((word) =>
      this.accept(word),
    );
    if (!keyword && this.peek().kind !== 'word')
      this.expected('a process, a block, a procedure or a function');
    const location = this.location();
    const name = this.identifier();
    const names = (): string[] => this.list('(', ')', () => this.identifier());
    const heading = names();
    if (isTemplate) this.expect('with');
    const sizes = isTemplate ? names() : undefined;
    const result = this.accept('return') ? [this.result()] : [];
    const parameters = [...this.parameters(heading, location), ...result];
    const kind = keyword === 'process' || keyword === 'block' ? keyword : 'procedure';
    if (!isDeclared && !Object.hasOwn(BRACKETS, this.peek().text))
      this.expected("a parameter's declaration or a body in [ ], { } or < >");
    return {
      kind,
      name,
      sizes,
      parameters,
      isFunction: result.length > 0,
      body: isDeclared ? undefined : this.statement(),
      location,
    };
  }

  private result(): Declaration {
    const location = this.location();
    this.expect('boolean');
    const sizes = this.sizes();
    this.accept(';');
    return { type: 'boolean', direction: 'out', name: RESULT, sizes, location };
  }

  private parameters(heading: string[], location: Model['location']): Declaration[] {
    const declared: Declaration[] = [];
    for (let direction; (direction = DIRECTIONS.find((word) => this.accept(word)));)
      declared.push(
        ...this.declarations(this.oneOf(['boolean', 'port', 'channel'] as const)).map((each) => ({
          ...each,
          direction,
        })),
      );
    const stray = declared.find(
      ({ name }, at) =>
        !heading.includes(name) || declared.findIndex((other) => other.name === name) < at,
    );
    if (stray)
      throw new InputError(
        `'${stray.name}' is ${heading.includes(stray.name) ? 'declared twice' : 'not in the list of parameters'}`,
        stray.location,
      );
    return heading.map((name) => {
      const declaration = declared.find((each) => each.name === name);
      if (!declaration)
        throw new InputError(
          `the parameter '${name}' needs a declaration, such as 'in port ${name};'`,
          location,
        );
      return declaration;
    });
  }

  private declarations(type: Declaration['type']): Declaration[] {
    const declarations: Declaration[] = [];
    do {
      const declaration: Declaration = {
        location: this.location(),
        type,
        name: this.identifier(),
        sizes: this.sizes(),
      };
      if (this.accept('='))
        declaration.initial = this.at('{')
          ? this.list('{', '}', () => this.expression())
          : [this.expression()];
      declarations.push(declaration);
    } while (this.accept(','));
    this.expect(';');
    return declarations;
  }

  private sizes(): Expression[] {
    const sizes: Expression[] = [];
    while (sizes.length < 2 && this.accept('[')) {
      sizes.push(this.expression());
      this.expect(']');
    }
    return sizes;
  }

  private statement(): Statement {
    return this.nested(() => {
      const location = this.location();
      if (this.accept(';')) return { kind: 'compound', order: 'serial', body: [], location };
      if (Object.hasOwn(BRACKETS, this.peek().text)) {
        const [close, order] = BRACKETS[this.next().text];
        const body = this.statementsUntil(close);
        this.expect(close);
        return { kind: 'compound', order, body, location };
      }
      const type = LOCAL_TYPES.find((word) => this.accept(word));
      if (type === 'static') this.accept('boolean');
      if (type) return { kind: 'declare', declarations: this.declarations(type), location };
      return this.control() ?? this.simple();
    });
  }

  private statementsUntil(...ends: string[]): Statement[] {
    const body: Statement[] = [];
    while (!ends.some((end) => this.at(end)))
      body.push(this.atEnd() ? this.expected(`'${ends[0]}'`) : this.statement());
    return body;
  }

  private control(): Statement | undefined {
    const location = this.location();
    if (this.accept('if')) {
      const [condition, body] = [this.parenthesised(), this.statement()];
      return {
        kind: 'if',
        condition,
        body,
        otherwise: this.accept('else') ? this.statement() : undefined,
        location,
      };
    }
    if (this.accept('while'))
      return {
        kind: 'loop',
        test: 'before',
        condition: this.parenthesised(),
        body: this.statement(),
        location,
      };
    if (this.at('do') || this.at('repeat')) {
      const isUntil = this.next().text === 'repeat';
      const body = this.statement();
      this.expect(isUntil ? 'until' : 'while');
      return this.ended({
        kind: 'loop',
        test: 'after',
        isUntil,
        condition: this.parenthesised(),
        body,
        location,
      });
    }
    if (this.accept('break'))
      return this.ended({
        kind: 'break',
        tag: this.at(';') ? undefined : this.postfix(),
        location,
      });
    if (this.at('for')) return this.counted();
    if (this.at('switch')) return this.switch();
    return this.at('constraint') ? this.constraint() : undefined;
  }

  private counted(): Statement {
    const location = this.location(this.next());
    const counter = this.postfix();
    this.expect('=');
    const first = this.expression();
    const isDown = this.oneOf(['to', 'downto']) === 'downto';
    const last = this.expression();
    const step = this.accept('step') ? this.expression() : undefined;
    this.expect('do');
    return { kind: 'for', counter, first, last, step, isDown, body: this.statement(), location };
  }

  private switch(): Statement {
    const location = this.location(this.next());
    const selector = this.parenthesised();
    const [close, order] = BRACKETS[this.oneOf(['{', '['])];
    const cases: Case[] = [];
    while (!this.accept(close)) {
      const place = this.location();
      const value = this.oneOf(['case', 'default']) === 'case' ? this.expression() : undefined;
      this.expect(':');
      cases.push({ value, body: this.statementsUntil(close, 'case', 'default'), location: place });
    }
    return { kind: 'switch', selector, order, cases, location };
  }

  /** A greatest rate is a least time between starts. */
  private constraint(): Statement {
    const location = this.location(this.next());
    const kind = this.oneOf(['mintime', 'maxtime', 'minrate', 'maxrate']);
    this.expect(kind.endsWith('time') ? 'from' : 'of');
    const from = this.postfix();
    if (kind.endsWith('time')) this.expect('to');
    const to = kind.endsWith('time') ? this.postfix() : undefined;
    this.expect('=');
    const cycles = this.expression();
    this.oneOf(['cycles', 'cycle']);
    return this.ended({
      kind: 'constraint',
      bound: kind === 'mintime' || kind === 'maxrate' ? 'least' : 'most',
      from,
      to,
      cycles,
      location,
    });
  }

  private simple(): Statement {
    const location = this.location();
    const keyword = (['write', 'load', 'drive', 'connect', 'free'] as const).find((word) =>
      this.accept(word),
    );
    if (keyword) {
      const body: Statement[] = [];
      do {
        const target = this.postfix();
        if (keyword !== 'free' && keyword !== 'write' && !this.at('=')) this.expect('=');
        // `write p;` takes a cycle for what was assigned to the port before.
        body.push(
          keyword === 'free'
            ? { kind: 'free', target, location }
            : {
                kind: 'assign',
                keyword,
                target,
                value: this.accept('=') ? this.expression() : target,
                location,
              },
        );
      } while (this.accept(','));
      return this.ended(
        body.length === 1 ? body[0] : { kind: 'compound', order: 'parallel', body, location },
      );
    }
    if (this.peek().kind !== 'word') this.expected('a statement');
    const target = this.postfix();
    if (target.kind === 'call') return this.ended({ kind: 'call', call: target, location });
    const operator = this.oneOf(['=', ':', '++', '--']);
    if (operator === ':') return { kind: 'tagged', tag: target, body: this.statement(), location };
    const one: Expression = { kind: 'number', value: 1n, location };
    const value: Expression =
      operator === '='
        ? this.expression()
        : { kind: 'binary', operator: operator[0], left: target, right: one, location };
    return this.ended({ kind: 'assign', target, value, location });
  }

  private ended(statement: Statement): Statement {
    this.expect(';');
    return statement;
  }
}
