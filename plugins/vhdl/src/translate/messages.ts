/** `send(s1, e1, s2, e2, ...)` and `receive(s1, s2, ...)`, of Eles, Peng and Doboli's "VHDL System-Level Specification and Partitioning". */
import { signal, type Location, type Term } from '@cosyra/ir';
import { YES } from '../logic';
import { asPlace } from './expressions';
import { operandOf } from './places';
import type { Actual, Surroundings } from './scope';
import { refuse, widthOf } from './types';
import { boolean, convert, type Value } from './values';

export function passMessages(
  callee: 'send' | 'receive',
  actuals: Actual[],
  { code, mayWait }: Surroundings,
  location: Location,
): Value {
  if (!mayWait)
    refuse(
      `'${callee}' waits, which a function or a process with a sensitivity list cannot`,
      location,
    );
  const stride = callee === 'send' ? 2 : 1;
  if (actuals.length === 0 || actuals.length % stride !== 0)
    refuse("write 'send(SIGNAL, VALUE, ...)' or 'receive(SIGNAL, ...)'", location);
  const operands: Term[] = [];
  for (let at = 0; at < actuals.length; at += stride) {
    const { holder, type, isReadOnly } = asPlace(actuals[at], location);
    if (holder.kind !== 'signal' || holder.signal.width !== widthOf(type))
      refuse('a message needs a whole signal', location);
    operands.push(signal(holder.signal.name, holder.signal.width));
    if (callee === 'receive') continue;
    if (isReadOnly)
      refuse(`'${holder.signal.name}' is an input, so nothing can be sent on it`, location);
    operands.push(convert(operandOf(actuals[at + 1], code), type, location).term);
  }
  code.emit({ kind: 'call', callee, operands });
  code.waits++;
  return boolean(YES);
}
