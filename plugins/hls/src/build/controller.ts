/** The states of the one controller that runs all functions, and the registers that go with it. */
import {
  apply,
  assign,
  bitsOf,
  indexWidth,
  literal,
  NameSupply,
  stageCount,
  stateCount,
} from '@cosyra/ir';
import type {
  Call,
  Expression,
  Func,
  Literal,
  Moment,
  Program,
  Signal,
  Statement,
  Synthesis,
} from '@cosyra/ir';
import type { Netlist } from './netlist';

export interface CallSite {
  caller: Func;
  call: Call;
  /** The block that the callee returns to. */
  next: string;
}

export class Controller {
  readonly state: Signal;
  readonly idle: Literal;
  private readonly states = new Map<string, Map<string, Literal[]>>();
  /** One pipeline runs at a time, so they all share this. Bit `n` says that stage `n` holds an iteration. */
  private readonly stages?: Signal;
  private readonly sites = new Map<string, CallSite[]>();
  private readonly returnSites = new Map<string, Signal>();

  constructor(
    program: Program,
    private readonly synthesis: Synthesis,
    netlist: Netlist,
    /** Tells the names of one process's controller from another's. */
    private readonly prefix = '',
  ) {
    const schedules = program.functions.flatMap((func) =>
      func.blocks.map(({ label }) => synthesis.schedules[func.name][label]),
    );
    const width = indexWidth(
      schedules.reduce((count, schedule) => count + stateCount(schedule), 1),
    );
    this.state = netlist.register(`${prefix}state`, width);
    this.idle = literal(width, 0, netlist.fresh(`${prefix.toUpperCase()}IDLE`));
    this.nameStates(program, netlist);
    const deepest = schedules.reduce((most, schedule) => Math.max(most, stageCount(schedule)), 1);
    if (deepest > 1)
      this.stages = netlist.register('stage_valid', deepest, {
        comment: 'which stages of the running pipeline hold an iteration',
      });
    this.findCallSites(program, netlist);
  }

  stateAt(func: string, { label, cycle }: Moment): Literal {
    const states = this.states.get(func)!.get(label)!;
    return states[cycle % states.length];
  }

  /** In a pipeline, whether an iteration is at this moment. Elsewhere the state alone says so. */
  validAt(func: string, { label, cycle }: Moment): Expression | undefined {
    const schedule = this.synthesis.schedules[func][label];
    return stageCount(schedule) > 1
      ? bitsOf(this.stages!, Math.floor(cycle / stateCount(schedule)), 1)
      : undefined;
  }

  goTo(func: string, moment: Moment): Statement {
    return assign(this.state, this.stateAt(func, moment));
  }

  enter(func: string, label: string): Statement[] {
    const isPipeline = stageCount(this.synthesis.schedules[func][label]) > 1;
    const start = isPipeline ? [assign(this.stages!, literal(this.stages!.width, 1))] : [];
    return [...start, this.goTo(func, { label, cycle: 0 })];
  }

  /** Moves every iteration on by a stage. */
  advance(startsAnother: Expression): Statement {
    const stages = this.stages!;
    return assign(
      stages,
      apply('concat', stages.width, [bitsOf(stages, 0, stages.width - 1), startsAnother]),
    );
  }

  /** Notes where a callee is to return to. */
  noteCall(call: Call): Statement[] {
    const register = this.returnSites.get(call.callee);
    const index = this.sites.get(call.callee)!.findIndex((site) => site.call === call);
    return register ? [assign(register, literal(register.width, index))] : [];
  }

  /** Runs the statements for whichever site called the function. */
  returnFrom(callee: string, resume: (site: CallSite) => Statement[]): Statement[] {
    const bodies = (this.sites.get(callee) ?? []).map(resume);
    const selector = this.returnSites.get(callee);
    if (!selector) return bodies[0] ?? [];
    const arms = bodies
      .slice(0, -1)
      .map((body, index) => ({ when: [literal(selector.width, index)], body }));
    return [{ kind: 'case', selector, arms, otherwise: bodies.at(-1)! }];
  }

  private nameStates(program: Program, netlist: Netlist): void {
    let code = 1;
    for (const func of program.functions) {
      const stems = new NameSupply([], '_');
      const states = func.blocks.map(({ label }): [string, Literal[]] => {
        const words = func.name === program.top ? this.prefix + label : `${func.name}_${label}`;
        const stem = stems.fresh(words.toUpperCase().replaceAll('.', '_'));
        const length = stateCount(this.synthesis.schedules[func.name][label]);
        return [
          label,
          Array.from({ length }, (_, cycle) =>
            literal(
              this.state.width,
              code++,
              netlist.fresh(length > 1 ? `${stem}_C${cycle}` : stem),
            ),
          ),
        ];
      });
      this.states.set(func.name, new Map(states));
    }
  }

  private findCallSites(program: Program, netlist: Netlist): void {
    for (const caller of program.functions) {
      for (const block of caller.blocks) {
        const call = block.operations.at(-1);
        if (call?.opcode !== 'call') continue;
        if (!this.sites.has(call.callee)) this.sites.set(call.callee, []);
        this.sites.get(call.callee)!.push({ caller, call, next: block.terminator.targets[0] });
      }
    }
    for (const [callee, { length }] of this.sites) {
      if (length > 1)
        this.returnSites.set(
          callee,
          netlist.register(`${callee}_caller`, indexWidth(length), {
            comment: `where ${callee} returns to`,
          }),
        );
    }
  }
}
