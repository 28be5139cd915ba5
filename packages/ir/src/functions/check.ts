/** Checks a program in layers: shape, names, edges, dominance, widths. Each relies on the last. */
import type { Problem } from '../diagnostics';
import { Problems } from '../records/names';
import { checkShape } from '../records/shape';
import { findRecursion } from './calls';
import { operationFault, terminatorFault, type Scope } from './check-widths';
import { ControlFlow } from './control-flow';
import { isRegister, memoriesByName } from './memories';
import type { Block, Func, Memory, Operand, Parameter, Program, ValueId } from './model';
import { fitsIn, PROGRAM_SHAPE } from './shape';
import { inputsOf, isConstant } from './values';

export function checkProgram(program: Program): Problem[] {
  const malformed = checkShape(program, PROGRAM_SHAPE, 'program');
  if (malformed.length > 0) return malformed;
  const problems = new Problems();
  problems.addRepeats('memory', program.memories);
  problems.addRepeats('function', program.functions);
  const functions = new Map(program.functions.map((func) => [func.name, func]));
  const memories = memoriesByName(program);
  const top = functions.get(program.top);
  if (!top) return [{ message: `the top function ${program.top} does not exist` }];
  for (const memory of program.memories) checkMemory(memory, memories, problems);
  for (const func of program.functions) {
    new FunctionChecker({ func, top, functions, memories }, problems).check();
  }
  const recursion = problems.found.length === 0 && findRecursion(program);
  if (recursion) problems.add(() => `the call of ${recursion.callee} recurses`, recursion.location);
  return problems.found;
}

function checkMemory(memory: Memory, memories: Map<string, Memory>, problems: Problems): void {
  const complain = (what: string): void =>
    problems.add(() => `memory ${memory.name} ${what}`, memory.location);
  if (memory.contents.length > memory.depth) complain('has more contents than words');
  if (!memory.contents.every((word) => fitsIn(word, memory.width)))
    complain(`holds a word of more than ${memory.width} bits`);
  if (
    memory.partition?.some(({ kind, factor }) => (kind === 'complete') !== (factor === undefined))
  )
    complain('must have a factor for a cyclic or block partition, and for no other');
  if (memory.external && (memory.owners || memory.bankOf || memory.contents.length > 0))
    complain('is external, so it can have no owners, banks or contents');
  if (memory.external && isRegister(memory)) complain('is external, so it needs two words or more');
  if (memory.port && (memory.owners || !isRegister(memory)))
    complain('is shown at a port, so it must be one word without owners');
  const missing = memory.pointsTo?.find((name) => !memories.has(name));
  if (missing !== undefined) complain(`points to ${missing}, which does not exist`);
}

/** A value's block, and its place there: phis and parameters come before operation 0. */
interface Definition {
  label: string;
  position: number;
  width: number;
}

class FunctionChecker {
  private readonly func: Func;
  private readonly definitions = new Map<ValueId, Definition>();
  private isSound = true;

  constructor(
    private readonly scope: Omit<Scope, 'values'>,
    private readonly problems: Problems,
  ) {
    this.func = scope.func;
  }

  check(): void {
    const { blocks } = this.func;
    if (blocks.length === 0) return this.complain('there are no blocks');
    this.checkNames();
    if (!this.isSound) return;
    const flow = new ControlFlow(this.func);
    for (const block of blocks) this.checkEdges(block, flow);
    if (!this.isSound) return;
    for (const block of blocks) this.checkDominance(block, flow);
    if (!this.isSound) return;
    const widthOf = (operand: Operand): number =>
      (isConstant(operand) ? operand : this.definitions.get(operand)!).width;
    const scope = { ...this.scope, values: { widthOf } };
    for (const block of blocks) this.checkWidths(block, scope);
  }

  private complain(what: string, location = this.func.location): void {
    this.isSound = false;
    this.problems.add(() => `in function ${this.func.name}, ${what}`, location);
  }

  private checkNames(): void {
    const { blocks, parameters } = this.func;
    const define = ({ id, width }: Parameter, label: string, position: number): void => {
      const known = this.definitions.size;
      this.definitions.set(id, { label, position, width });
      if (this.definitions.size === known) this.complain(`%${id} is defined twice`);
      if (id === '__proto__') this.complain(`the id ${id} is reserved`);
    };
    const labels = new Set<string>();
    for (const parameter of parameters) define(parameter, blocks[0].label, -1);
    for (const { label, phis, operations } of blocks) {
      if (labels.has(label)) this.complain(`two blocks are labelled ${label}`);
      labels.add(label);
      for (const phi of phis) define(phi, label, -1);
      operations.forEach((operation, position) => define(operation, label, position));
    }
    for (const { label, terminator } of blocks) {
      const lost = terminator.targets.find((to) => !labels.has(to) || to === blocks[0].label);
      if (lost === undefined) continue;
      const why = labels.has(lost) ? 'is the entry' : 'does not exist';
      this.complain(`${label} jumps to ${lost}, which ${why}`, terminator.location);
    }
  }

  private checkEdges({ label, phis }: Block, flow: ControlFlow): void {
    if (!flow.isReachable(label)) return this.complain(`${label} cannot be reached`);
    const expected = flow.predecessorsOf(label).map((block) => block.label);
    for (const { id, incoming } of phis) {
      const isComplete = expected.every((from) => Object.hasOwn(incoming, from));
      if (expected.length > 0 && isComplete && Object.keys(incoming).length === expected.length)
        continue;
      this.complain(`the phi %${id} must have one input for each of [${expected.join(', ')}]`);
    }
  }

  private checkDominance(block: Block, flow: ControlFlow): void {
    const use = (
      operand: Operand,
      label: string,
      position: number,
      location = this.func.location,
    ): void => {
      if (isConstant(operand)) return;
      const definition = this.definitions.get(operand);
      if (!definition) return this.complain(`%${operand} is not defined`, location);
      const isAbove =
        definition.label === label
          ? definition.position < position
          : flow.dominates(definition.label, label);
      if (!isAbove) this.complain(`${label} can use %${operand} before it is defined`, location);
    };
    for (const { incoming } of block.phis) {
      for (const [from, operand] of Object.entries(incoming)) use(operand, from, Infinity);
    }
    block.operations.forEach((operation, position) => {
      for (const input of inputsOf(operation))
        use(input, block.label, position, operation.location);
    });
    const { operand, location } = block.terminator;
    if (operand !== undefined) use(operand, block.label, Infinity, location);
  }

  private checkWidths({ label, phis, operations, terminator }: Block, scope: Scope): void {
    for (const { id, width, incoming } of phis) {
      if (Object.values(incoming).every((input) => scope.values.widthOf(input) === width)) continue;
      this.complain(`every input of the phi %${id} must have ${width} bits`);
    }
    for (const operation of operations) {
      const fault = operationFault(operation, scope);
      if (fault) this.complain(`%${operation.id} is wrong: ${fault}`, operation.location);
    }
    const fault = terminatorFault(terminator, scope);
    if (fault) this.complain(`the end of ${label} is wrong: ${fault}`, terminator.location);
  }
}
