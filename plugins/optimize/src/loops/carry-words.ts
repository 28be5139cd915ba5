/**
 * Keeps in a value the word that a loop updates in place, as in `sum[i] += a[j]`, so that no
 * iteration waits for the last one's store to reach memory. The store itself stays.
 */
import {
  AffineForms,
  Builder,
  isAccess,
  isConstant,
  isRegister,
  replaceUses,
  ValueTable,
} from '@cosyra/ir';
import type { Access, Func, Memory, Operand, ValueId } from '@cosyra/ir';
import { addPreheaders, type EnteredLoop } from '@cosyra/transform';

/** Works on loops of one block. Returns how many loads it removed. */
export function carryWords(func: Func, memories: ReadonlyMap<string, Memory>): number {
  const values = new ValueTable(func);
  const forms = new AffineForms(values);
  const replacements = new Map<ValueId, Operand>();
  for (const loop of addPreheaders(func, values).loops) {
    const { header, blocks } = loop;
    if (blocks.length > 1 || header.operations.some(({ opcode }) => opcode === 'call')) continue;
    const changing = new Set<Operand>([...header.phis, ...header.operations].map(({ id }) => id));
    const accesses = header.operations
      .filter(isAccess)
      .filter(({ memory }) => !isRegister(memories.get(memory)!));
    for (const load of accesses) {
      const [index] = load.operands;
      if (load.opcode !== 'load' || (!isConstant(index) && changing.has(index))) continue;
      const store = onlyWriter(load, accesses, forms);
      if (store) replacements.set(load.id, carry(load, store, loop, values));
    }
    header.operations = header.operations.filter(({ id }) => !replacements.has(id));
  }
  replaceUses(func, replacements);
  return replacements.size;
}

/** The one store that can change the loaded word, if it comes later and surely is to that word. */
function onlyWriter(load: Access, accesses: Access[], forms: AffineForms): Access | undefined {
  const gapTo = (store: Access): bigint | undefined =>
    forms.difference(store.operands[0], load.operands[0]);
  const [store, ...others] = accesses.filter(
    (other) =>
      other.opcode === 'store' && other.memory === load.memory && (gapTo(other) ?? 0n) === 0n,
  );
  return store &&
    others.length === 0 &&
    gapTo(store) === 0n &&
    accesses.indexOf(load) < accesses.indexOf(store)
    ? store
    : undefined;
}

function carry(
  load: Access,
  store: Access,
  { header, preheader }: EnteredLoop,
  values: ValueTable,
): ValueId {
  const id = values.freshId(load.id, load.width);
  const first = { ...load, id: values.freshId(load.id, load.width), operands: [...load.operands] };
  preheader.operations.push(first);
  const builder = new Builder(values, header.operations);
  builder.location = store.location;
  const next =
    store.guard === undefined
      ? store.operands[1]
      : builder.select(store.guard, store.operands[1], id);
  header.phis.push({
    id,
    width: load.width,
    incoming: { [preheader.label]: first.id, [header.label]: next },
  });
  return id;
}
