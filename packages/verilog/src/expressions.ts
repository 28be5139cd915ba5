/**
 * Expressions as Verilog. Verilog widens operands to their context, and makes all of them unsigned
 * if one is. Neither can bite here: operands are extended explicitly, so every context is exactly
 * as wide as its operands, and a signed operation is sealed off by a comparison or `$unsigned`.
 */
import { evaluate, type Applied, type Choice, type Expression, type Literal } from '@cosyra/ir';
import { caseLines, type CaseContext } from './cases';
import { indent, numberText, range } from './layout';
import type { ModuleNames } from './names';

/** Text, and the operator at its root, if there is one that could need parentheses. */
interface Printed {
  text: string;
  root?: string;
  /** The text without the `$unsigned` around it, if it has one. */
  unsealed?: string;
}

const SYMBOLS: Partial<Record<string, string>> = {
  ...{ add: '+', sub: '-', mul: '*', and: '&', or: '|', xor: '^', shl: '<<', lshr: '>>' },
  ...{ eq: '==', ne: '!=', ult: '<', ule: '<=', slt: '<', sle: '<=' },
};
const LOGICAL_SYMBOLS: Partial<Record<string, string>> = { and: '&&', or: '||' };

/** From the loosest to the tightest. */
const LEVELS = ['?', '||', '&&', '|', '^', '&', '== !=', '< <=', '<< >> >>>', '+ -', '*', 'unary'];
const PRECEDENCE = new Map(
  LEVELS.flatMap((symbols, level) => symbols.split(' ').map((symbol) => [symbol, level] as const)),
);
/** Few readers know how these rank, so other operators inside them keep their parentheses. */
const OBSCURE = new Set(['|', '^', '&', '<<', '>>', '>>>']);
const ASSOCIATIVE = new Set(['||', '&&', '|', '^', '&', '*']);
/** A longer operand becomes a wire of its own. */
const LONGEST_OPERAND = 300;

/** Prints the expressions of one module, and declares the further wires that they need. */
export class ExpressionPrinter {
  /** What those wires are named after. */
  subject = 'part';
  private readonly declarations: string[][] = [];
  private readonly wireOfText = new Map<string, string>();
  private readonly wireOfChoice = new Map<Choice, string>();

  constructor(private readonly names: ModuleNames) {}

  /** The declarations that must precede what was printed since this was last called. */
  takeDeclarations(): string[] {
    return this.declarations.splice(0).flat();
  }

  text(expression: Expression): string {
    return this.print(expression).text;
  }

  /** The right side of an assignment, which needs no `$unsigned`. */
  whole(expression: Expression): string {
    const { text, unsealed } = this.print(expression);
    return unsealed ?? text;
  }

  /** A number, a name or some bits of one, for the places where tools mishandle anything else. */
  simple(expression: Expression): string {
    const isSimple = expression.kind === 'literal' || isSliceOfSignal(expression);
    return isSimple ? this.text(expression) : this.named(expression);
  }

  /** `first && second`, where `first` needs no parentheses. */
  conjunction(first: string, second: Expression): string {
    return binary({ text: first }, '&&', this.print(second)).text;
  }

  /** The `always` block that drives `target`, for a choice of which `needsCase` holds. */
  multiplexer(target: string, { selector, arms, otherwise }: Choice): string[] {
    const assign = (value: Expression): string[] => [`${target} = ${this.whole(value)};`];
    // A block that reads no signal would never run, and a tool may fold a selector to a constant.
    const text = isSliceOfSignal(selector) ? this.text(selector) : this.named(selector);
    const context = this.caseContext(selector, text);
    const printed = arms.map(({ when, value }) => ({ when, trace: '', body: assign(value) }));
    return ['always @*', ...indent(caseLines(context, printed, assign(otherwise)))];
  }

  caseContext(selector: Expression, text = this.text(selector)): CaseContext {
    const { width } = selector;
    return {
      selectorWidth: width,
      selector: text,
      selectorFrom: (low) => `${this.named(selector, text)}${bitRange(low, width - low)}`,
      label: (literal) => this.text(literal),
    };
  }

  private print(expression: Expression): Printed {
    switch (expression.kind) {
      case 'signal':
        return { text: this.names.of(expression.name) };
      case 'literal': {
        const constant = this.names.constants.get(expression.name ?? '');
        return {
          text: constant?.identifier ?? numberText(BigInt(expression.value), expression.width),
        };
      }
      case 'choice':
        return needsCase(expression)
          ? { text: this.choiceWire(expression) }
          : this.print(asSelect(expression));
      case 'apply':
        return this.apply(expression);
    }
  }

  private operand(expression: Expression): Printed {
    const printed = this.print(expression);
    if (printed.text.length <= LONGEST_OPERAND) return printed;
    return { text: this.named(expression, printed.text) };
  }

  private apply(expression: Applied): Printed {
    const { operator, width, operands } = expression;
    const [left, right] = operands;
    const signed = (operand: Expression): Printed =>
      signedNumber(operand) ?? { text: `$signed(${this.operand(operand).text})` };
    const sealed = ({ text }: Printed): Printed => ({ text: `$unsigned(${text})`, unsealed: text });
    switch (operator) {
      case 'zext':
      case 'sext':
      case 'slice':
        return this.resize(expression);
      case 'concat':
        return { text: `{${operands.map((part) => this.operand(part).text).join(', ')}}` };
      case 'not': {
        const { text, root } = this.operand(left);
        return { text: `${width === 1 ? '!' : '~'}${root ? `(${text})` : text}`, root: 'unary' };
      }
      case 'select': {
        const [condition, yes, no] = operands.map((operand) => this.operand(operand));
        const inner = ({ text, root }: Printed): string => (root === '?' ? `(${text})` : text);
        return { text: `${inner(condition)} ? ${inner(yes)} : ${no.text}`, root: '?' };
      }
      case 'ashr':
        return sealed(binary(signed(left), '>>>', this.amount(right, width)));
      case 'shl':
      case 'lshr':
        return binary(this.operand(left), symbolOf(expression), this.amount(right, width));
      case 'slt':
      case 'sle':
        return binary(signed(left), symbolOf(expression), signed(right));
    }
    // Synthesis narrows a multiplier of sign-extended operands only if it is signed.
    if (
      operator === 'mul' &&
      operands.some((it) => it.kind === 'apply' && it.operator === 'sext')
    ) {
      return sealed(binary(signed(left), '*', signed(right)));
    }
    const subtracted = operator === 'add' ? smallNegation(right) : undefined;
    if (subtracted !== undefined) return binary(this.operand(left), '-', { text: subtracted });
    return binary(this.operand(left), symbolOf(expression), this.operand(right));
  }

  /** Simulators go wrong on amounts that do not fit an `integer`, so those are saturated. */
  private amount(amount: Expression, shiftedWidth: number): Printed {
    if (amount.kind === 'literal') {
      return { text: String(Math.min(Number(amount.value), shiftedWidth)) };
    }
    const kept = shiftedWidth.toString(2).length;
    if (significantWidth(amount) < 32) {
      const isExtended = amount.kind === 'apply' && amount.operator === 'zext';
      return this.operand(isExtended ? amount.operands[0] : amount);
    }
    const name = this.named(amount);
    return {
      text: `{|${name}${bitRange(kept, amount.width - kept)}, ${name}${bitRange(0, kept)}}`,
    };
  }

  private resize({ operator, width, low = 0, operands: [operand] }: Applied): Printed {
    const added = width - operand.width;
    if (added === 0) return this.print(operand);
    if (operand.kind === 'literal') {
      const shape = { operator, width, low, operandWidths: [operand.width] };
      return { text: numberText(evaluate(shape, [BigInt(operand.value)]), width) };
    }
    if (operator === 'zext') return { text: `{${added}'d0, ${this.operand(operand).text}}` };
    if (operand.width === 1) return { text: `{${width}{${this.operand(operand).text}}}` };
    if (operator === 'slice') return { text: this.bits(operand, low, width) };
    const sign = this.bits(operand, operand.width - 1, 1);
    return { text: `{{${added}{${sign}}}, ${this.bits(operand, 0, operand.width)}}` };
  }

  private bits(expression: Expression, low: number, width: number): string {
    if (isSliceOfSignal(expression)) {
      return this.bits(expression.operands[0], (expression.low ?? 0) + low, width);
    }
    return this.named(expression) + (width === expression.width ? '' : bitRange(low, width));
  }

  /** An identifier that has the expression's value. Verilog-2005 selects bits of nothing else. */
  private named(expression: Expression, text = this.text(expression)): string {
    if (expression.kind === 'signal') return text;
    if (expression.kind === 'choice' && needsCase(expression)) return text;
    let name = this.wireOfText.get(text);
    if (name === undefined) {
      name = this.names.fresh(`${this.subject}_part`);
      this.wireOfText.set(text, name);
      this.declarations.push([`wire ${range(expression.width)}${name} = ${text};`]);
    }
    return name;
  }

  private choiceWire(choice: Choice): string {
    let name = this.wireOfChoice.get(choice);
    if (name === undefined) {
      name = this.names.fresh(`${this.subject}_mux`);
      this.wireOfChoice.set(choice, name);
      const lines = [`reg ${range(choice.width)}${name};`, ...this.multiplexer(name, choice)];
      this.declarations.push(lines);
    }
    return name;
  }
}

/** Whether the expression is a choice that is too large for `?:`. */
export function needsCase(expression: Expression): boolean {
  return expression.kind === 'choice' && expression.arms.flatMap((arm) => arm.when).length > 1;
}

function asSelect({ width, selector, arms, otherwise }: Choice): Expression {
  const arm = arms.find(({ when }) => when.length > 0);
  if (arm === undefined) return otherwise;
  const matches: Applied = {
    kind: 'apply',
    width: 1,
    operator: 'eq',
    operands: [selector, ...arm.when],
  };
  const isBit = (value: Expression, bit: string): boolean =>
    width === 1 && value.kind === 'literal' && value.value === bit;
  if (isBit(arm.value, '1') && isBit(otherwise, '0')) return matches;
  return { kind: 'apply', width, operator: 'select', operands: [matches, arm.value, otherwise] };
}

function isSliceOfSignal(expression: Expression): expression is Applied {
  if (expression.kind !== 'apply') return false;
  return expression.operator === 'slice' && expression.operands[0].kind === 'signal';
}

/** A bound on the bits that the value needs. */
function significantWidth(expression: Expression): number {
  if (expression.kind === 'literal') return BigInt(expression.value).toString(2).length;
  if (expression.kind !== 'apply') return expression.width;
  const { operator, operands, width } = expression;
  if (operator === 'zext') return operands[0].width;
  return operator === 'and' && width <= 32 ? Math.min(...operands.map(significantWidth)) : width;
}

function symbolOf({ operator, width }: Applied): string {
  const symbol = (width === 1 ? LOGICAL_SYMBOLS[operator] : undefined) ?? SYMBOLS[operator];
  if (symbol === undefined) throw new Error(`'${operator}' is not a combinational operator`);
  return symbol;
}

/** The text of `n`, for a literal that is better read as `-n`. */
function smallNegation(expression: Expression): string | undefined {
  if (expression.kind !== 'literal') return undefined;
  const { name, value, width }: Literal = expression;
  const negation = (1n << BigInt(width)) - BigInt(value);
  const isSmall = name === undefined && negation < 65536n && negation * 8n < BigInt(value);
  return isSmall ? numberText(negation, width) : undefined;
}

/** A small literal as a signed number. */
function signedNumber(expression: Expression): Printed | undefined {
  if (expression.kind !== 'literal' || expression.name !== undefined) return undefined;
  const { width } = expression;
  const value = BigInt.asIntN(width, BigInt(expression.value));
  if (width < 8 || value <= -128n || value >= 65536n) return undefined;
  return value < 0n
    ? { text: `-${width}'sd${-value}`, root: 'unary' }
    : { text: `${width}'sd${value}` };
}

function bitRange(low: number, width: number): string {
  return width === 1 ? `[${low}]` : `[${low + width - 1}:${low}]`;
}

function binary(left: Printed, symbol: string, right: Printed): Printed {
  const level = PRECEDENCE.get(symbol) ?? 0;
  const enclose = ({ text, root }: Printed, isLeft: boolean): string => {
    if (root === undefined || root === 'unary') return text;
    const inner = PRECEDENCE.get(root) ?? 0;
    const binds = inner > level || (inner === level && (isLeft || ASSOCIATIVE.has(symbol)));
    return binds && (root === symbol || !OBSCURE.has(symbol)) ? text : `(${text})`;
  };
  return { text: `${enclose(left, true)} ${symbol} ${enclose(right, false)}`, root: symbol };
}
