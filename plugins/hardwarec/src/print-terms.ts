/** Writes terms as HardwareC: plainly where that reads back the same, and else with every width spelt out. */
import { isDeepStrictEqual } from 'node:util';
import { InputError } from '@cosyra/core';
import { mapTerm, OPERATOR_SYMBOLS, type AppliedTerm, type Operator, type Term } from '@cosyra/ir';
import { Expressions, type Vector } from './expressions';
import { ExpressionParser } from './parse-expression';
import { PRECEDENCE, type Expression } from './syntax';

const SIGNED: Operator[] = ['sdiv', 'srem', 'slt', 'sle', 'ashr'];

/** How tightly a piece of text binds, as a level of `PRECEDENCE`. */
const [LOOSEST, UNARY, PRIMARY] = [-1, PRECEDENCE.length, PRECEDENCE.length + 1];

interface Text {
  text: string;
  level: number;
}

export class TermPrinter {
  private readonly expressions: Expressions;

  /** `vectors` has each variable and port under the name that is printed. */
  constructor(
    private readonly nameOf: (name: string) => string,
    vectors: ReadonlyMap<string, Vector>,
  ) {
    this.expressions = new Expressions({
      integer: () => undefined,
      vector: ({ name }) => vectors.get(name)!,
      call: ({ operands: [channel] }) => ({
        kind: 'waiting',
        width: 1,
        name: vectors.get((channel as Expression & { name: string }).name)!.name,
      }),
    });
  }

  /** Where the reader takes a term at its own width. */
  own(term: Term): string {
    return this.choose(term, [term], (syntax) => this.expressions.own(syntax));
  }

  fitted(term: Term): string {
    const cut =
      term.kind === 'apply' &&
      term.operator === 'slice' &&
      term.low === 0 &&
      term.operands[0].kind === 'apply';
    return this.choose(term, cut ? [term.operands[0], term] : [term], (syntax) =>
      this.expressions.fitted(syntax, term.width),
    );
  }

  truth(term: Term): string {
    return term.kind === 'literal'
      ? `0b${term.value}`
      : this.choose(term, [term], (syntax) => this.expressions.truth(syntax));
  }

  private choose(term: Term, candidates: Term[], read: (syntax: Expression) => Term): string {
    const readsBack = (text: string): boolean => {
      try {
        return isDeepStrictEqual(
          plain(read(new ExpressionParser(text, '').expression())),
          plain(term),
        );
      } catch (error) {
        if (error instanceof InputError) return false;
        throw error;
      }
    };
    return (
      candidates.map((each) => this.print(each, false).text).find(readsBack) ??
      this.print(term, true).text
    );
  }

  private print(term: Term, isExact: boolean): Text {
    const primary = (text: string): Text => ({ text, level: PRIMARY });
    switch (term.kind) {
      case 'literal':
        return primary(isExact ? vectorOf(BigInt(term.value), term.width) : term.value);
      case 'signal':
        return primary(this.nameOf(term.name));
      case 'waiting':
        return primary(`msgwaiting(${this.nameOf(term.name)})`);
      case 'word':
        return primary(`${this.nameOf(term.name)}[${this.fitted(term.operands[0])}]`);
      case 'apply':
        return this.applied(term, isExact);
    }
  }

  private applied({ operator, width, operands, low = 0 }: AppliedTerm, isExact: boolean): Text {
    const at = (operand: Term, level: number, exact = isExact): string => {
      const inner = this.print(operand, exact);
      return inner.level < level ? `(${inner.text})` : inner.text;
    };
    const [first] = operands;
    if (operator === 'zext' && !isExact) return this.print(first, false);
    if (operator === 'zext' || operator === 'sext')
      return { text: `${operator}(${at(first, LOOSEST)}, ${width})`, level: PRIMARY };
    if (operator === 'slice')
      return {
        text: `${at(first, PRIMARY)}[${low}${width > 1 ? `:${low + width - 1}` : ''}]`,
        level: PRIMARY,
      };
    if (operator === 'not') return { text: `!${at(first, UNARY)}`, level: UNARY };
    if (operator === 'select')
      return {
        text: `${at(first, 0)} ? ${at(operands[1], 0)} : ${at(operands[2], LOOSEST)}`,
        level: LOOSEST,
      };
    const symbol = OPERATOR_SYMBOLS[operator]!;
    const level = PRECEDENCE.findIndex((symbols) => symbols.includes(symbol));
    // Mixed logic and comparisons get brackets that C's precedence would not ask for, since few readers know it.
    const floor =
      level < PRECEDENCE.findIndex((symbols) => symbols.includes('+'))
        ? PRECEDENCE.length - 2
        : level;
    const parts = operands.map((operand, side) => {
      if (SIGNED.includes(operator) && (side === 0 || operator !== 'ashr'))
        return `signed(${at(operand, LOOSEST, isExact || operand.kind === 'literal')})`;
      const isChain = side === 0 && operand.kind === 'apply' && operand.operator === operator;
      const isAmount = side === 1 && ['<<', '>>'].includes(symbol);
      return at(
        operand,
        isChain ? level : Math.max(floor, level + side),
        (isExact && !(isAmount && isNatural(operand))) ||
          (symbol === '@' && operand.kind === 'literal'),
      );
    });
    return { text: parts.join(` ${symbol} `), level };
  }
}

/** Whether a decimal number would get this very width. */
function isNatural(term: Term): boolean {
  return term.kind === 'literal' && BigInt(term.value).toString(2).length === term.width;
}

function vectorOf(value: bigint, width: number): string {
  return width % 4 === 0
    ? `0x${value.toString(16).padStart(width / 4, '0')}`
    : `0b${value.toString(2).padStart(width, '0')}`;
}

/** Without what does not bear on the meaning, such as the width of the amount of a shift. */
function plain(term: Term): Term {
  return mapTerm(term, (each) => {
    if (
      each.kind !== 'apply' ||
      !['shl', 'lshr', 'ashr'].includes(each.operator) ||
      each.operands[1].kind !== 'literal'
    )
      return each;
    return { ...each, operands: [each.operands[0], { ...each.operands[1], width: 0 }] };
  });
}
