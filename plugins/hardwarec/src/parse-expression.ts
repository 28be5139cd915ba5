/** HardwareC's tokens and expressions. */
import { DEEPEST_NESTING, SourceScanner, type Location } from '@cosyra/ir';
import { KEYWORDS, PRECEDENCE, type Expression } from './syntax';

const LEXICON = {
  token: /([A-Za-z_]\w*)|(\d\w*)|("[^"\n]*")|\+\+|--|<<|>>|[<>=!]=|&&|\|\||[^]/y,
  blank: /(?:\s+|\/\/.*|\/\*[^]*?\*\/|#.*)*/y,
};

export class ExpressionParser extends SourceScanner {
  constructor(text: string, file: string, origins?: Location[]) {
    super(text, file, LEXICON, origins);
  }

  identifier(): string {
    return this.peek().kind === 'word' && !KEYWORDS.has(this.peek().text)
      ? this.word()
      : this.expected('a name');
  }

  expression(): Expression {
    return this.nested(() => {
      const condition = this.binary(0);
      if (!this.accept('?')) return condition;
      const left = this.expression();
      this.expect(':');
      return {
        kind: 'conditional',
        condition,
        left,
        right: this.expression(),
        location: condition.location,
      };
    });
  }

  parenthesised(): Expression {
    this.expect('(');
    const inner = this.expression();
    this.expect(')');
    return inner;
  }

  postfix(): Expression {
    let base = this.primary();
    while (this.accept('[')) {
      const first = this.expression();
      base = {
        kind: 'index',
        base,
        first,
        ...(this.accept(':') && { last: this.expression() }),
        location: base.location,
      };
      this.expect(']');
    }
    return base;
  }

  private binary(level: number): Expression {
    if (level === PRECEDENCE.length) return this.unary();
    let left = this.binary(level + 1);
    for (let length = 0; ; length++) {
      const operator = this.at('xor') ? '^' : this.peek().text;
      if (!PRECEDENCE[level].includes(operator)) return left;
      if (length > 2 * DEEPEST_NESTING)
        this.fail('this expression is too long; compute it in parts');
      const location = this.location(this.next());
      left = { kind: 'binary', operator, left, right: this.binary(level + 1), location };
    }
  }

  private unary(): Expression {
    const location = this.location();
    const operator = ['!', '~', '-'].find((each) => this.accept(each));
    return operator
      ? { kind: 'unary', operator, operand: this.nested(() => this.unary()), location }
      : this.postfix();
  }

  private primary(): Expression {
    const location = this.location();
    if (this.at('(')) return this.parenthesised();
    if (this.peek().kind === 'number') return this.number(location);
    if (this.peek().kind !== 'word' || KEYWORDS.has(this.peek().text))
      this.expected('an expression');
    const name = this.word();
    if (!this.at('(')) return { kind: 'name', name, location };
    const list = (): Expression[] => this.list('(', ')', () => this.expression());
    return {
      kind: 'call',
      name,
      operands: list(),
      sizes: this.accept('with') ? list() : [],
      location,
    };
  }

  private number(location: Location): Expression {
    const { text } = this.peek();
    if (!/^(\d+|0x[\da-f]+|0b[01]+)$/i.test(text)) this.fail(`'${text}' is not a number`);
    this.next();
    const perDigit = { x: 4, b: 1 }[text[1]?.toLowerCase()];
    return {
      kind: 'number',
      value: BigInt(text),
      ...(perDigit && { width: perDigit * (text.length - 2) }),
      location,
    };
  }
}
