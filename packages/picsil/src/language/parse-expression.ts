/** The expressions and types of the process language. */
import { DEEPEST_NESTING, type Token } from '@cosyra/ir/portable';
import { fail, type Spot } from '../findings';
import { LANGUAGE_KEYWORDS, WordScanner } from '../text/words';
import type { Declarator, Expression, TypeSyntax } from './syntax';

/** The loosest first. */
const PRECEDENCE = [
  '||',
  '&&',
  '|',
  '^',
  '&',
  '== !=',
  '< <= > >=',
  '@',
  '<< >> rl rr',
  '+ -',
  '* / %',
].map((level) => level.split(' '));
const SUMS = PRECEDENCE.length - 2;
const BRACKETS = ['{}', '()', '<>'];
/** Tells the bounds of a function's result from its body. */
const BOUNDS = /[(<]|\{[^{};]*:[^{};]*\}/y;

export class ExpressionParser extends WordScanner {
  constructor(
    text: string,
    private readonly spotAt: (line: number, column: number) => Spot,
  ) {
    super(text, '');
  }

  override fail(message: string, token?: Token): never {
    return fail(message, this.spot(token));
  }

  spot({ line, column }: Token = this.peek()): Spot {
    return this.spotAt(line, column);
  }

  /** Checks that the text ends after what has been read. */
  finished<Result>(result: Result): Result {
    return this.atEnd() ? result : this.expected('the end of the text');
  }

  whole(): Expression {
    return this.finished(this.expression());
  }

  expression(): Expression {
    return this.nested(() => this.binary(0));
  }

  type(): TypeSyntax {
    const spot = this.spot();
    if (this.accept('struct')) {
      const members: Declarator[] = [];
      this.expect('{');
      do members.push(...this.declarators(this.nested(() => this.type())));
      while (!this.accept('}'));
      return { kind: 'struct', members, spot };
    }
    const isSigned = this.accept('signed');
    if (this.accept('boolean') || isSigned || this.sees(BOUNDS))
      return { kind: 'boolean', isSigned, bounds: this.bounds(), spot };
    return { kind: 'named', name: this.atName() ? this.word() : this.expected('a type'), spot };
  }

  /** An array's `[count]`. */
  count(): Expression | undefined {
    return this.at('[') ? this.enclosed('[', ']') : undefined;
  }

  protected atName(): boolean {
    return this.peek().kind === 'word' && !LANGUAGE_KEYWORDS.has(this.keyword());
  }

  protected identifier(): string {
    return this.atName() ? this.word() : this.expected('a name');
  }

  protected enclosed(open = '(', close = ')'): Expression {
    this.expect(open);
    const inner = this.expression();
    this.expect(close);
    return inner;
  }

  /** With their `;`. */
  protected declarators(type?: TypeSyntax, mayHaveValues = false): Declarator[] {
    const declarators = this.separated((): Declarator => {
      const own = { spot: this.spot(), name: this.identifier(), type, count: this.count() };
      if (!mayHaveValues || !this.accept('=')) return own;
      const value = (): Expression => this.expression();
      return { ...own, initial: this.at('{') ? this.list('{', '}', value) : [value()] };
    });
    this.expect(';');
    return declarators;
  }

  protected postfix(): Expression {
    let base = this.primary();
    for (let length = 0; ; length++) {
      const { spot } = base;
      if (length > DEEPEST_NESTING) this.fail('this reference is too long');
      if (this.accept('.')) base = { kind: 'member', base, name: this.identifier(), spot };
      else if (this.at('[')) base = { kind: 'item', base, index: this.count()!, spot };
      else if (!this.accept('{')) return base;
      else if (!this.accept('}')) {
        const bounds = [this.expression(), ...(this.accept(':') ? [this.expression()] : [])];
        base = { kind: 'bits', base, bounds, spot };
        this.expect('}');
      }
    }
  }

  private bounds(): Expression[] {
    if (!this.sees(BOUNDS)) return [];
    const [, close] = BRACKETS.find(([open]) => this.accept(open))!;
    const first = this.binary(SUMS);
    this.expect(':');
    const last = this.binary(SUMS);
    this.expect(close);
    return [first, last];
  }

  private binary(level: number): Expression {
    if (level === PRECEDENCE.length) return this.unary();
    let left = this.binary(level + 1);
    for (let length = 0; ; length++) {
      const operator = this.at('xor') ? '^' : this.keyword();
      if (!PRECEDENCE[level].includes(operator)) return left;
      if (length > DEEPEST_NESTING) this.fail('this expression is too long; compute it in parts');
      const spot = this.spot(this.next());
      left = { kind: 'binary', operator, operands: [left, this.binary(level + 1)], spot };
    }
  }

  private unary(): Expression {
    const spot = this.spot();
    const operator = ['!', '~', '-'].find((each) => this.accept(each))?.replace('~', '!');
    if (!operator) return this.postfix();
    return { kind: 'unary', operator, operands: [this.nested(() => this.unary())], spot };
  }

  private primary(): Expression {
    const spot = this.spot();
    if (this.at('(')) return this.enclosed();
    if (this.peek().kind === 'number') {
      const digits = this.keyword();
      if (!/^(\d+|0x[\da-f]+|0b[01]+)$/.test(digits)) this.fail(`'${digits}' is not a number`);
      this.next();
      const bits = { x: 4, b: 1 }[digits[1]];
      return {
        kind: 'number',
        value: BigInt(digits),
        width: bits && bits * (digits.length - 2),
        spot,
      };
    }
    const name = this.atName() ? this.word() : this.expected('an expression');
    if (!this.at('(')) return { kind: 'name', name, spot };
    return { kind: 'call', name, operands: this.list('(', ')', () => this.expression()), spot };
  }
}
