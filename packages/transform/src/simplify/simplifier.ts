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

export function simplifyFunction(func: Func): void {
  const flow = pruneBlocks(func);
  removeTrivialPhis(func);
  new Simplifier(func, flow).run();
  removeTrivialPhis(func);
  removeDeadValues(func);
}

class Simplifier extends Builder {
  private readonly replacements = new Map<ValueId, Operand>();
  private readonly known = new Map<string, { id: ValueId; label: string }[]>();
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
    const draft = { opcode: operator, width, operands, ...(low === undefined ? {} : { low }) };
    return this.rewrite(draft) ?? this.remember(draft, this.emit(draft) as ValueId);
  }

  private visit(block: Block): void {
    this.label = block.label;
    this.operations = [];
    for (const operation of block.operations) {
      mapInputs(operation, (operand) => resolve(this.replacements, operand));
      if (isPure(operation)) this.visitPure(operation);
      else if (mayHappen(operation)) this.operations.push(operation);
    }
    block.operations = this.operations;
  }

  private visitPure(operation: Operation): void {
    this.location = operation.location;
    this.name = operation.id;
    const simpler = this.rewrite(operation);
    if (simpler !== undefined) {
      this.replacements.set(operation.id, simpler);
    } else {
      this.operations.push(operation);
      this.remember(operation, operation.id);
    }
  }

  private rewrite(draft: Draft): Operand | undefined {
    const operation = draft as Operation;
    if (!isComputation(operation)) return this.recall(draft);
    const { opcode, width, operands, low } = operation;
    if (operands.every(isConstant)) return super.compute(opcode, width, operands, low);
    if (isOneOf(COMMUTATIVE, opcode) && isConstant(operands[0])) operands.reverse();
    return (
      simplifyWiring(this, operation) ??
      simplifyCondition(this, operation) ??
      simplifyArithmetic(this, operation) ??
      this.recall(draft)
    );
  }

  private recall(draft: Draft): Operand | undefined {
    return this.known
      .get(keyOf(draft))
      ?.findLast(({ label }) => this.flow.dominates(label, this.label))?.id;
  }

  private remember(draft: Draft, id: ValueId): ValueId {
    const key = keyOf(draft);
    if (!this.known.has(key)) this.known.set(key, []);
    this.known.get(key)!.push({ id, label: this.label });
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
  if (isOneOf(COMMUTATIVE, draft.opcode)) operands.sort();
  const attribute = 'memory' in draft ? draft.memory : 'low' in draft ? draft.low : '';
  return `${draft.opcode} ${draft.width} ${attribute} ${operands.join('\n')}`;
}
