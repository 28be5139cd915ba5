/**
 * Rewrites computations to simpler ones and computes each only once. It is a builder, so whatever
 * a rule builds is simplified in turn.
 */
import {
  Builder,
  isConstant,
  isOneOf,
  isPure,
  isComputation,
  mapInputs,
  operandKey,
  pruneBlocks,
  removeDeadValues,
  removeTrivialPhis,
  replaceUses,
  resolve,
  ValueTable,
} from '@cosyra/ir';
import type {
  Block,
  ControlFlow,
  Draft,
  Func,
  Operand,
  Operation,
  Operator,
  ValueId,
} from '@cosyra/ir';
import { simplifyArithmetic } from './arithmetic';
import { simplifyCondition } from './conditions';
import { simplifyWiring } from './wiring';

const COMMUTATIVE = ['add', 'mul', 'and', 'or', 'xor', 'eq', 'ne'] as const;

/** The last value that was computed in some way. */
interface Known {
  id: ValueId;
  label: string;
  earlier?: Known;
}

export function simplifyFunction(func: Func): void {
  const flow = pruneBlocks(func);
  removeTrivialPhis(func);
  new Simplifier(func, flow).run();
  removeTrivialPhis(func);
  removeDeadValues(func);
}

class Simplifier extends Builder {
  private readonly replacements = new Map<ValueId, Operand>();
  private readonly known = new Map<string, Known>();
  private label = '';

  constructor(
    private readonly func: Func,
    private readonly flow: ControlFlow,
  ) {
    super(new ValueTable(func));
  }

  run(): void {
    for (const block of this.flow.order) this.visit(block);
    replaceUses(this.func, this.replacements);
  }

  override compute(operator: Operator, width: number, operands: Operand[], low?: number): Operand {
    const draft =
      low === undefined
        ? { opcode: operator, width, operands }
        : { opcode: operator, width, operands, low };
    return this.rewrite(draft) ?? this.share(draft, () => this.emit(draft) as ValueId);
  }

  private visit(block: Block): void {
    this.label = block.label;
    this.operations = [];
    const replace = (operand: Operand): Operand => resolve(this.replacements, operand);
    for (const operation of block.operations) {
      mapInputs(operation, replace);
      if (isPure(operation)) this.visitPure(operation);
      else if (mayHappen(operation)) this.operations.push(operation);
    }
    block.operations = this.operations;
  }

  private visitPure(operation: Operation): void {
    this.location = operation.location;
    this.name = operation.id;
    const value = this.rewrite(operation) ?? this.share(operation, () => operation.id);
    if (value === operation.id) this.operations.push(operation);
    else this.replacements.set(operation.id, value);
  }

  private rewrite(draft: Draft): Operand | undefined {
    const operation = draft as Operation;
    if (!isComputation(operation)) return undefined;
    const { opcode, width, operands, low } = operation;
    if (operands.every(isConstant)) return super.compute(opcode, width, operands, low);
    if (isOneOf(COMMUTATIVE, opcode) && isConstant(operands[0])) operands.reverse();
    return (
      simplifyWiring(this, operation) ??
      simplifyCondition(this, operation) ??
      simplifyArithmetic(this, operation)
    );
  }

  /** An equal value that is at hand in this block, or else the one that `define` gives. */
  private share(draft: Draft, define: () => ValueId): ValueId {
    const { label } = this;
    const key = keyOf(draft);
    const earlier = this.known.get(key);
    for (let known = earlier; known; known = known.earlier) {
      if (known.label === label || this.flow.dominates(known.label, label)) return known.id;
    }
    const id = define();
    this.known.set(key, { id, label, earlier });
    return id;
  }
}

/** Drops a guard that always holds, and says whether the operation is still needed. */
function mayHappen(operation: Operation): boolean {
  const { guard } = operation;
  if (guard === undefined || !isConstant(guard)) return true;
  delete operation.guard;
  return guard.value !== '0';
}

function keyOf(draft: Draft): string {
  const operands = draft.operands.map(operandKey);
  if (operands[0] > operands[1] && isOneOf(COMMUTATIVE, draft.opcode)) operands.reverse();
  const attribute = 'memory' in draft ? draft.memory : 'low' in draft ? draft.low : '';
  let key = `${draft.opcode} ${draft.width} ${attribute}`;
  for (const operand of operands) key += `\n${operand}`;
  return key;
}
