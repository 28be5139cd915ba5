/** The statements of the process language, and the entries of the appendix. */
import { fail } from '../findings';
import { BLOCK_ENDS } from '../text/words';
import { ExpressionParser } from './parse-expression';
import type {
  Case,
  Declarator,
  Expression,
  Parameter,
  Routine,
  Statement,
  StatementOf,
} from './syntax';

/** C's braces are serial. */
const ORDERS = { begin: 'data-parallel', parbegin: 'parallel' } as const;
const TWO_WORDS = /\w+\s+[A-Za-z_]/y;

export class LanguageParser extends ExpressionParser {
  appendixEntry(): Routine | Declarator[] {
    const kind = this.oneOf(['typedef', 'procedure', 'function']);
    if (kind === 'typedef') return this.declarators(this.type());
    const spot = this.spot();
    const name = this.identifier();
    const names = this.list('(', ')', () => this.identifier());
    if (kind === 'function') this.expect('return');
    const result = kind === 'function' ? this.type() : undefined;
    const declared: Parameter[] = [];
    while (!BLOCK_ENDS.has(this.keyword())) declared.push(...this.parameters());
    const stray = declared.find(
      (each, at) =>
        !names.includes(each.name) || declared.findIndex(({ name }) => name === each.name) < at,
    );
    if (stray)
      fail(`'${stray.name}' is no parameter of '${name}', or is declared twice`, stray.spot);
    const parameters = names.map(
      (wanted) =>
        declared.find((each) => each.name === wanted) ??
        fail(`the parameter '${wanted}' needs a direction and a type`, spot),
    );
    return { name, parameters, result, body: this.block(), spot };
  }

  block(): Statement {
    const spot = this.spot();
    const opener = this.keyword();
    const closer = BLOCK_ENDS.get(opener) ?? this.expected('seqbegin, begin or parbegin');
    this.next();
    const order = ORDERS[opener as keyof typeof ORDERS] ?? 'serial';
    const block: StatementOf<'block'> = { kind: 'block', order, statements: [], spot };
    while (!this.accept(closer)) {
      if (this.atEnd()) this.expected(`'${closer}'`);
      const bound = (['mintime', 'maxtime'] as const).find((word) => this.at(word));
      if (!bound) block.statements.push(this.statement());
      else if (block[bound] || block.statements.some(({ kind }) => kind !== 'declare'))
        this.fail(`a block can have one ${bound}, before its statements`);
      else block[bound] = this.ended(this.cycles());
    }
    return block;
  }

  private parameters(): Parameter[] {
    const direction = this.oneOf(['in', 'out', 'inout']);
    const kinds = ['discrete', 'continuous', 'store', 'event'] as const;
    const flow = kinds.find((kind) => this.accept(kind));
    const type = flow === 'event' ? undefined : this.type();
    return this.declarators(type).map((each) => ({ ...each, direction, flow }));
  }

  /** After its keyword. */
  private cycles(): Expression {
    this.next();
    const cycles = this.at('(') ? this.enclosed() : this.expression();
    if (!this.accept('cycles')) this.accept('cycle');
    return cycles;
  }

  private ended<Item>(item: Item): Item {
    this.expect(';');
    return item;
  }

  private statement(): Statement {
    return this.nested(() => this.unnestedStatement());
  }

  private unnestedStatement(): Statement {
    const spot = this.spot();
    const keyword = this.keyword();
    if (BLOCK_ENDS.has(keyword)) return this.block();
    if (this.accept(';')) return { kind: 'block', order: 'serial', statements: [], spot };
    if (this.accept('break')) return this.ended({ kind: 'break', spot });
    if (this.at('delay'))
      return { kind: 'delay', cycles: this.cycles(), body: this.statement(), spot };
    if (this.at('switch')) return this.switch();
    if (this.at('for')) return this.for();
    if (this.accept('if')) {
      const [condition, body] = [this.enclosed(), this.statement()];
      const otherwise = this.accept('else') ? this.statement() : undefined;
      return { kind: 'if', condition, body, otherwise, spot };
    }
    if (this.accept('while')) {
      const condition = this.enclosed();
      return {
        kind: 'loop',
        test: 'before',
        condition,
        isUntil: false,
        body: this.statement(),
        spot,
      };
    }
    if (this.accept('do') || this.accept('repeat')) {
      const body = this.statement();
      const isUntil = this.oneOf(['while', 'until']) === 'until';
      return this.ended({
        kind: 'loop',
        test: 'after',
        condition: this.enclosed(),
        isUntil,
        body,
        spot,
      });
    }
    const hasTwoWords = this.sees(TWO_WORDS);
    if (hasTwoWords && ['write', 'free'].includes(keyword)) return this.hardwareCForm();
    if (
      ['int', 'static', 'boolean', 'signed', 'struct'].includes(keyword) ||
      (hasTwoWords && this.atName())
    ) {
      const isStatic = this.accept('static');
      const isBare = isStatic && this.atName() && !this.sees(TWO_WORDS);
      const bit = { kind: 'boolean' as const, isSigned: false, bounds: [], spot };
      const type = this.accept('int') ? undefined : isBare ? bit : this.type();
      return { kind: 'declare', isStatic, declarators: this.declarators(type, true), spot };
    }
    return this.ended(this.simple());
  }

  /** `write flow = value;` and `free flow;` */
  private hardwareCForm(): Statement {
    const spot = this.spot();
    const name = this.word();
    const operands = [this.postfix(), ...(this.accept('=') ? [this.expression()] : [])];
    return this.ended({ kind: 'call', call: { kind: 'call', name, operands, spot }, spot });
  }

  private simple(): Statement {
    const spot = this.spot();
    const stepping = (): string | undefined => ['++', '--'].find((each) => this.accept(each));
    const prefix = stepping();
    if (!this.atName()) this.expected('a statement');
    const target = this.postfix();
    const operator = (prefix ?? stepping())?.[0];
    if (operator) {
      const operands: Expression[] = [target, { kind: 'number', value: 1n, spot }];
      return { kind: 'assign', target, value: { kind: 'binary', operator, operands, spot }, spot };
    }
    if (target.kind === 'call') return { kind: 'call', call: target, spot };
    this.expect('=');
    return { kind: 'assign', target, value: this.expression(), spot };
  }

  private switch(): Statement {
    const spot = this.spot(this.next());
    const selector = this.enclosed();
    const closer = BLOCK_ENDS.get(this.keyword()) ?? this.expected("'{'");
    this.next();
    const cases: Case[] = [];
    while (!this.accept(closer)) {
      if (this.at('default') && cases.some(({ label }) => !label))
        this.fail('there is a default already');
      const label = this.oneOf(['case', 'default']) === 'case' ? this.expression() : undefined;
      this.expect(':');
      const statements: Statement[] = [];
      while (!['case', 'default', closer].includes(this.keyword()))
        statements.push(this.statement());
      cases.push({ label, statements });
    }
    return { kind: 'switch', selector, cases, spot };
  }

  private for(): Statement {
    const spot = this.spot(this.next());
    const index = this.identifier();
    this.expect('=');
    const first = this.expression();
    const isDown = this.oneOf(['to', 'downto']) === 'downto';
    const bounds = [first, this.expression()];
    const step = this.accept('step') ? this.expression() : undefined;
    this.expect('do');
    return { kind: 'for', index, bounds, step, isDown, body: this.statement(), spot };
  }
}
