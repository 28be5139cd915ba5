import { SourceScanner, type Location } from '@cosyra/ir';
import type {
  Expression,
  Formal,
  FunctionSyntax,
  Numeral,
  Range,
  Reference,
  Statement,
  TypeSyntax,
} from './syntax';

const LEXICON = {
  token:
    /([A-Za-z_]\w*)|((?:\d*\.\d+|\d+\.(?!\.)|\d+)(?:[eE][-+]\d)?\w*)|\.\.|::|->|@@|<<|>>|[<>=!]=|&&|\|\||[^]/y,
  blank: /(?:\s+|\/\/.*|\/\*[^]*?\*\/|#.*)*/y,
};

const TYPES = ['fix', 'num', 'ufix', 'int', 'uint', 'bool'];
const KEYWORDS = new Set(['func', 'begin', 'end', 'if', 'fi', 'true', 'false', ...TYPES]);

/** From the loosest. `||` is no operator: it separates the arms of a conditional. */
const LEVELS = [
  ['&&'],
  ['|'],
  ['^'],
  ['&'],
  ['==', '!='],
  ['<', '<=', '>', '>='],
  ['<<', '>>'],
  ['+', '-'],
  ['*', '/', '%'],
];
const SUMS = LEVELS.findIndex((level) => level.includes('+'));
const LONGEST_CHAIN = 500;

const whole = (value: number, location: Location): Expression => ({
  kind: 'number',
  numerator: BigInt(value),
  denominator: 1n,
  location,
});

export class Parser extends SourceScanner {
  constructor(text: string, file: string, origins?: Location[]) {
    super(text, file, LEXICON, origins);
  }

  functions(): FunctionSyntax[] {
    const found: FunctionSyntax[] = [];
    while (!this.atEnd()) if (!this.accept(';')) found.push(this.func());
    return found;
  }

  private func(): FunctionSyntax {
    this.expect('func');
    const location = this.location();
    const name = this.identifier();
    this.expect('(');
    const parameters = this.formals(')');
    const results = this.formals('=');
    if (results.length === 0) results.push({ name: 'return', sizes: [], location });
    const start = this.location();
    const body: Statement[] = this.at('begin')
      ? this.statement()
      : [
          {
            kind: 'definition',
            targets: results.map((result) => ({
              kind: 'name',
              name: result.name,
              indices: [],
              open: 0,
              location: start,
            })),
            value: this.expression(),
            location: start,
          },
        ];
    return { name, parameters, results, body, location };
  }

  /** Groups such as `a, b: TYPE[4]`. A result with no name is called `return`. */
  private formals(close: string): Formal[] {
    const formals: Formal[] = [];
    while (!this.accept(close)) {
      const named = [];
      if (this.at(':') && close === '=') named.push({ location: this.location(), name: 'return' });
      else
        do named.push({ location: this.location(), name: this.identifier() });
        while (this.accept(','));
      const type = this.accept(':') ? this.type() : undefined;
      const sizes: Formal['sizes'] = [];
      while (this.accept('[')) {
        sizes.push(this.at(']') ? undefined : this.expression());
        this.expect(']');
      }
      formals.push(...named.map((each) => ({ ...each, type, sizes })));
      if (!this.accept(';') && !this.accept(',') && !this.at(close))
        this.expected(`';' or '${close}'`);
    }
    return formals;
  }

  private type(): TypeSyntax {
    const location = this.location();
    const name = this.oneOf(TYPES);
    const isSigned = !name.startsWith('u') && name !== 'bool';
    if (name === 'bool') return { isSigned, width: whole(1, location) };
    if (name.endsWith('int') && !this.at('<')) return { isSigned, width: whole(32, location) };
    this.expect('<');
    const width = this.binary(SUMS);
    const fraction = !name.endsWith('int') && this.accept(',') ? this.binary(SUMS) : undefined;
    // In `: int<8>= ...` the two signs make one token.
    if (this.at('>=')) this.peek().text = '=';
    else this.expect('>');
    return { isSigned, width, fraction };
  }

  private identifier(): string {
    const { kind, text } = this.peek();
    return kind === 'word' && !KEYWORDS.has(text) ? this.word() : this.expected('a name');
  }

  private statement(): Statement[] {
    return this.nested((): Statement[] => {
      const location = this.location();
      if (this.accept(';')) return [];
      if (this.accept('begin')) {
        const body: Statement[] = [];
        while (!this.accept('end')) body.push(...this.statement());
        return body;
      }
      if (!this.accept('(')) return [this.definition([this.reference()], location)];
      const targets = [this.reference()];
      if (this.at(':'))
        return [
          { kind: 'iteration', range: this.range(targets[0]), body: this.statement(), location },
        ];
      while (this.accept(',')) targets.push(this.reference());
      this.expect(')');
      return [this.definition(targets, location)];
    });
  }

  private definition(targets: Reference[], location: Location): Statement {
    while (this.accept(',')) targets.push(this.reference());
    const age = targets.length === 1 && this.accept('@@') ? this.primary() : undefined;
    this.expect('=');
    const value = this.expression();
    if (!this.at('end')) this.expect(';');
    return age
      ? { kind: 'initial', target: targets[0], age, value, location }
      : { kind: 'definition', targets, value, location };
  }

  /** The rest of `(i: FIRST .. LAST) ::`. */
  private range(iterator: Expression): Range {
    if (iterator.kind !== 'name' || iterator.indices.length > 0)
      return this.fail('an iterator must be a plain name');
    this.expect(':');
    const first = this.expression();
    this.expect('..');
    const last = this.expression();
    this.expect(')');
    this.expect('::');
    return { iterator: iterator.name, first, last };
  }

  private reference(): Reference {
    const location = this.location();
    const reference: Reference = {
      kind: 'name',
      name: this.identifier(),
      indices: [],
      open: 0,
      location,
    };
    while (this.accept('[')) {
      if (this.at(']')) reference.open++;
      else if (reference.open > 0) this.fail('an index cannot follow []');
      else
        do reference.indices.push(this.expression());
        while (this.accept(','));
      this.expect(']');
    }
    return reference;
  }

  private expression(): Expression {
    return this.nested(() => this.binary(0));
  }

  private binary(level: number): Expression {
    if (level === LEVELS.length) return this.unary();
    let left = this.binary(level + 1);
    for (let length = 0; LEVELS[level].includes(this.peek().text); length++) {
      if (length === LONGEST_CHAIN)
        this.fail(`this has over ${LONGEST_CHAIN} operators in a row; use an iteration`);
      const location = this.location();
      const operator = this.next().text.replace('&&', '&');
      left = { kind: 'apply', operator, operands: [left, this.binary(level + 1)], location };
    }
    return left;
  }

  private unary(): Expression {
    const location = this.location();
    if (['-', '+', '!', '~'].includes(this.peek().text)) {
      const sign = this.next().text;
      const operand = this.nested(() => this.unary());
      return sign === '+'
        ? operand
        : { kind: 'apply', operator: sign === '-' ? 'neg' : '!', operands: [operand], location };
    }
    return this.delays(this.primary(), location);
  }

  private delays(operand: Expression, location: Location): Expression {
    if (!this.accept('@')) return operand;
    return this.nested(() =>
      this.delays({ kind: 'delay', operand, amount: this.primary(), location }, location),
    );
  }

  private primary(): Expression {
    const location = this.location();
    const { kind, text } = this.peek();
    const operands = (open: string, close: string): Expression[] =>
      this.list(open, close, () => this.expression());
    if (kind === 'number') return { ...this.numeral(), location };
    if (this.accept('if')) return this.arms(this.expression());
    if (this.accept('true') || this.accept('false'))
      return {
        kind: 'cast',
        type: { isSigned: false, width: whole(1, location) },
        operand: whole(Number(text === 'true'), location),
        location,
      };
    if (text === '{') return { kind: 'list', operands: operands('{', '}'), location };
    if (text === '(') {
      const items = operands('(', ')');
      return items.length === 1 ? items[0] : { kind: 'tuple', operands: items, location };
    }
    if (TYPES.includes(text)) {
      const type = this.type();
      if (!this.at('(') && !this.at('{')) this.expected("'('");
      return { kind: 'cast', type, operand: this.primary(), location };
    }
    if (kind !== 'word' || KEYWORDS.has(text)) this.expected('a value');
    const reference = this.reference();
    return reference.indices.length + reference.open === 0 && this.accept('(')
      ? this.call(reference)
      : reference;
  }

  private call({ name, location }: Reference): Expression {
    const operands: Expression[] = [];
    while (!this.accept(')')) {
      operands.push(this.expression());
      if (name === 'sum' && operands.length === 1 && this.at(':'))
        return {
          kind: 'sum',
          range: this.range(operands[0]),
          operand: this.nested(() => this.binary(SUMS + 1)),
          location,
        };
      if (!this.accept(',') && !this.at(')')) this.expected("',' or ')'");
    }
    return { kind: 'call', name, operands, location };
  }

  private arms(condition: Expression): Expression {
    this.expect('->');
    const chosen = this.expression();
    if (this.at('fi')) this.fail("this conditional needs a last arm with no condition: '|| VALUE'");
    this.expect('||');
    let otherwise = this.expression();
    if (this.at('->')) otherwise = this.nested(() => this.arms(otherwise));
    else this.expect('fi');
    return {
      kind: 'apply',
      operator: '?',
      operands: [condition, chosen, otherwise],
      location: condition.location,
    };
  }

  private numeral(): Numeral {
    const token = this.next();
    const pattern = token.text.replace(/^([01]+)b$/i, '0b$1');
    if (/^0(b[01]+|x[\da-f]+)$/i.test(pattern))
      return { kind: 'number', numerator: BigInt(pattern), denominator: 1n, isPattern: true };
    const match = /^(\d*)(?:\.(\d*))?(?:e([-+]?\d{1,3}))?$/i.exec(token.text);
    if (!match) return this.fail(`'${token.text}' is not a number`, token);
    const [, before, after = '', exponent = '0'] = match;
    const scale = Number(exponent) - after.length;
    return {
      kind: 'number',
      numerator: BigInt(before + after) * 10n ** BigInt(Math.max(0, scale)),
      denominator: 10n ** BigInt(Math.max(0, -scale)),
      isReal: /\D/.test(token.text),
    };
  }
}
