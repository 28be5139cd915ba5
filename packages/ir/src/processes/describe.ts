/** Terms and actions in a line, for messages and pictures. Widths are left out. */
import type { Operator } from '../operators';
import type { Action, Term } from './model';

/** How HardwareC spells each binary operator. */
export const OPERATOR_SYMBOLS: Partial<Record<Operator, string>> = {
  add: '+',
  sub: '-',
  mul: '*',
  udiv: '/',
  urem: '%',
  sdiv: '/',
  srem: '%',
  and: '&',
  or: '|',
  xor: '^',
  concat: '@',
  shl: '<<',
  lshr: '>>',
  ashr: '>>',
  eq: '==',
  ne: '!=',
  ult: '<',
  ule: '<=',
  slt: '<',
  sle: '<=',
};

export function describeTerm(term: Term, isInner = false): string {
  if (term.kind === 'literal') return term.value;
  if (term.kind === 'signal') return term.name;
  if (term.kind === 'waiting') return `msgwaiting(${term.name})`;
  if (term.kind === 'word') return `${term.name}[${describeTerm(term.operands[0])}]`;
  const { operator, operands, width, low = 0 } = term;
  if (operator === 'zext' || operator === 'sext') return describeTerm(operands[0], isInner);
  const parts = operands.map((operand) => describeTerm(operand, true));
  if (operator === 'not') return `!${parts[0]}`;
  if (operator === 'slice') return `${parts[0]}[${low}${width > 1 ? `:${low + width - 1}` : ''}]`;
  const text =
    operator === 'select'
      ? `${parts[0]} ? ${parts[1]} : ${parts[2]}`
      : parts.join(` ${OPERATOR_SYMBOLS[operator]} `);
  return isInner ? `(${text})` : text;
}

export function describeAction(action: Action): string {
  switch (action.kind) {
    case 'assign':
      return `${describeTerm(action.target)} = ${describeTerm(action.value)}`;
    case 'idle':
      return `idle(${action.cycles})`;
    case 'free':
      return `free ${describeTerm(action.target)}`;
    case 'send':
    case 'receive':
      return `${action.kind}(${action.channel}, ${describeTerm(action.kind === 'send' ? action.value : action.target)})`;
    case 'compound':
      return `${action.order} compound`;
    case 'if':
    case 'loop':
      return `${action.kind === 'if' ? 'if' : 'while'} (${describeTerm(action.condition)})`;
    case 'switch':
      return `switch (${describeTerm(action.selector)})`;
    case 'leave':
      return `break ${action.scope}`;
    case 'call':
      return `${action.callee}(${action.operands.map((operand) => describeTerm(operand)).join(', ')})`;
  }
}
