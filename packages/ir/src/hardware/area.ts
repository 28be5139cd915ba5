/**
 * Estimates look-up tables of six inputs without synthesis. docs/codesign.md holds the estimate
 * to Yosys. RAMs are not counted, only what feeds their ports.
 */
import { COMPARISONS, DIVISIONS, isOneOf, SHIFTS, WIRING, type Operator } from '../operators';
import type { Expression, Hardware, Module } from './model';
import { expressionsOfStatement, moduleNamed, subexpressionsOf, visitStatements } from './walk';

export interface AreaModel {
  /** What a product takes for each pair of bits. */
  perProductBit: number;
}

export interface SizedOperand {
  width: number;
  isConstant: boolean;
}

/** A table chooses among about this many inputs. */
const CHOICES_PER_TABLE = 3;

export function operatorArea(
  operator: Operator,
  width: number,
  [first, second]: SizedOperand[],
  { perProductBit }: AreaModel,
): number {
  if (isOneOf(WIRING, operator) || operator === 'not') return 0;
  const hasConstant = first.isConstant || second.isConstant;
  if (operator === 'mul') return perProductBit * width * width;
  if (isOneOf(DIVISIONS, operator)) return 2 * width * width;
  if (isOneOf(SHIFTS, operator)) return second.isConstant ? 0 : (width * Math.log2(width + 1)) / 2;
  if (isOneOf(COMPARISONS, operator)) return first.width / (hasConstant ? 5 : 2);
  if (operator === 'select') return width / 2;
  if (operator === 'add' || operator === 'sub') return hasConstant ? width / 4 : width;
  return hasConstant ? 0 : width / CHOICES_PER_TABLE;
}

function multiplexerArea(width: number, inputs: number): number {
  return (width * Math.max(0, inputs - 1)) / CHOICES_PER_TABLE;
}

export function estimateArea(hardware: Hardware, model: AreaModel): number {
  const areaOf = (name: string): number => {
    const module = moduleNamed(hardware, name);
    const own = new ModuleArea(model).of(module);
    return module.instances.reduce((sum, instance) => sum + areaOf(instance.module), own);
  };
  return Math.round(areaOf(hardware.top));
}

/** Equal expressions are built once, as synthesis would have it. */
class ModuleArea {
  private readonly numbers = new Map<string, number>();
  private area = 0;

  constructor(private readonly model: AreaModel) {}

  of({ wires, memories, instances, registers, clocked }: Module): number {
    const ports = memories.flatMap((memory) => memory.ports);
    const roots = [
      ...wires.map(({ value }) => value),
      ...ports.flatMap(({ address, write }) => [address, ...Object.values(write ?? {})]),
      ...instances.flatMap(({ inputs }) => Object.values(inputs)),
    ];
    for (const root of roots) this.number(root);
    const sources = new Map(registers.map(({ name }) => [name, new Set<number>()]));
    visitStatements(clocked, (statement) => {
      if (statement.kind === 'print') return;
      const [number] = expressionsOfStatement(statement).map((each) => this.number(each));
      if (statement.kind !== 'assign') this.area += 1;
      else if (statement.value.kind === 'literal') this.area += 1 / CHOICES_PER_TABLE;
      else sources.get(statement.register)!.add(number);
    });
    for (const { name, width } of registers)
      this.area += multiplexerArea(width, sources.get(name)!.size);
    return this.area;
  }

  private number(expression: Expression): number {
    const parts = subexpressionsOf(expression).map((part) => this.number(part));
    const key = [labelOf(expression), expression.width, ...parts].join(' ');
    if (!this.numbers.has(key)) {
      this.numbers.set(key, this.numbers.size);
      this.area += this.ownArea(expression);
    }
    return this.numbers.get(key)!;
  }

  private ownArea(expression: Expression): number {
    if (expression.kind === 'choice') {
      const values = [...expression.arms.map(({ value }) => value), expression.otherwise];
      const varying = values.filter(({ kind }) => kind !== 'literal').length;
      return multiplexerArea(expression.width, varying) + values.length - varying;
    }
    if (expression.kind !== 'apply') return 0;
    const operands = expression.operands.map(({ width, kind }) => ({
      width,
      isConstant: kind === 'literal',
    }));
    return operatorArea(expression.operator, expression.width, operands, this.model);
  }
}

function labelOf(expression: Expression): string {
  if (expression.kind === 'signal') return `%${expression.name}`;
  if (expression.kind === 'literal') return expression.value;
  return expression.kind === 'apply' ? `${expression.operator}${expression.low ?? ''}` : 'choice';
}
