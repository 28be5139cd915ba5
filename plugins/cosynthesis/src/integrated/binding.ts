/**
 * The half of the program that chooses processors, levels and buses, and bears the whole objective.
 * The paper's products of two bindings are a transport between the ends of each edge here, whose
 * relaxation is far tighter.
 */
import { transferTime, type Limits, type LinkType } from '@cosyra/ir';
import { Milp, type Term, type VariableOptions } from '@cosyra/solvers';
import type { Instance } from './instance';
import { pairOf, type Binding, type Solution } from './solution';

export const scaled = (factor: number, terms: Term[]): Term[] =>
  terms.map(([each, variable]) => [factor * each, variable]);

/** A program that knows what each of its variables is in a given solution, for warm starts. */
export class Program extends Milp {
  private readonly readers: ((solution: Solution) => number | boolean)[] = [];

  declare(
    name: string,
    options: VariableOptions,
    valueIn: (solution: Solution) => number | boolean,
  ): Term {
    this.readers.push(valueIn);
    return [1, this.variable(name, options)];
  }

  valuesIn(solution: Solution): number[] {
    return this.readers.map((valueIn) => Number(valueIn(solution)));
  }
}

const BINARY = { most: 1, isInteger: true };

export class BindingProgram {
  /** For each task and each of its modes. */
  readonly chosen: Term[][];
  /** By edge: whether it takes the system bus, and whether a local one. */
  readonly onSystem = new Map<number, Term[]>();
  readonly onLocal = new Map<number, Term[]>();
  private readonly inUse: Term[];
  private readonly localBuses = new Map<string, Term>();
  /** What each variable adds to the area and to the cost. */
  private readonly sizes = { area: [] as Term[], cost: [] as Term[] };

  constructor(
    private readonly instance: Instance,
    private readonly program: Program,
    limits: Limits = {},
  ) {
    const { problem, modes, types, prices, period, isOpen } = instance;
    this.inUse = types.map((type, host) => {
      const options = {
        ...BINARY,
        least: isOpen ? 0 : 1,
        cost: instance.objective(0, prices.whileIdle(type, period)),
      };
      const term = program.declare(
        `a_${problem.processors[host]}`,
        options,
        (each) => !isOpen || each.modes.some((mode) => mode.host === host),
      );
      return this.charge(term, (measure) => instance.sizeOf(type, measure));
    });
    this.chosen = modes.map((ways, task) =>
      ways.map((mode) =>
        program.declare(
          `v_${problem.tasks[task].name}_${problem.processors[mode.host]}_${mode.level}`,
          { ...BINARY, cost: instance.objective(0, mode.energy) },
          (each) => each.modes[task] === mode,
        ),
      ),
    );
    for (const terms of this.chosen) program.exactly(terms, 1);
    for (const host of types.keys()) this.limitHost(host);
    for (const edge of instance.messages) this.classify(edge);
    this.buySystemBus();
    if (instance.local && instance.local.limit < Infinity)
      program.atMost(this.localBuses.values(), instance.local.limit);
    for (const measure of ['area', 'cost'] as const) {
      if (limits[measure] !== undefined) program.atMost(this.sizes[measure], limits[measure]);
    }
  }

  /** The paper's x: whether the task runs on the host, at any level. */
  on(task: number, host: number): Term[] {
    return this.chosen[task].filter((_, at) => this.instance.modes[task][at].host === host);
  }

  /** In periods. */
  durationOf(task: number, host?: number): Term[] {
    const { modes, period } = this.instance;
    return modes[task].flatMap((mode, at): Term[] =>
      (host ?? mode.host) === mode.host ? [[mode.time / period, this.chosen[task][at][1]]] : [],
    );
  }

  /** In periods. */
  timeOn({ type }: { type: LinkType }, edge: number): number {
    return transferTime(this.instance.problem.volumes[edge], type) / this.instance.period;
  }

  read(values: Float64Array): Binding {
    const isSet = ([, variable]: Term) => values[variable] > 0.5;
    return {
      modes: this.chosen.map((terms, task) => this.instance.modes[task][terms.findIndex(isSet)]),
      onSystemBus: new Set(
        [...this.onSystem].flatMap(([edge, terms]) => (terms.some(isSet) ? edge : [])),
      ),
    };
  }

  /** Leaves only the times to be found. */
  fix({ modes, onSystemBus }: Binding): void {
    modes.forEach((mode, task) =>
      this.program.exactly([this.chosen[task][this.instance.modes[task].indexOf(mode)]], 1),
    );
    for (const [edge, terms] of this.onSystem)
      this.program.exactly(terms, Number(onSystemBus.has(edge)));
  }

  private charge(term: Term, sizeOf: (measure: 'area' | 'cost') => number): Term {
    const [, variable] = term;
    for (const measure of ['area', 'cost'] as const)
      this.sizes[measure].push([sizeOf(measure), variable]);
    this.program.columns.costs[variable] += this.instance.objective(
      sizeOf(this.instance.measure),
      0,
    );
    return term;
  }

  private limitHost(host: number): void {
    const { program } = this;
    const { problem, isOpen } = this.instance;
    const tasks = [...problem.tasks.keys()].filter((task) => this.on(task, host).length > 0);
    const unused = scaled(-1, [this.inUse[host]]);
    for (const task of tasks) program.atMost([...this.on(task, host), ...unused], 0);
    if (!problem.isHardware[host])
      program.atMost([...tasks.flatMap((task) => this.durationOf(task, host)), ...unused], 0);
    if (!isOpen || problem.typeOf[host - 1] !== problem.typeOf[host]) return;
    // Like processors are numbered by their first tasks, so that no design is met twice.
    program.atLeast([this.inUse[host - 1], ...unused], 0);
    tasks.forEach((task, at) => {
      const earlier = tasks.slice(0, at).flatMap((other) => this.on(other, host - 1));
      program.atMost([...this.on(task, host), ...scaled(-1, earlier)], 0);
    });
  }

  /** An edge is internal, on a local bus or on the system bus. */
  private classify(edge: number): void {
    const { instance, program } = this;
    const { problem, system, local, prices } = instance;
    const { from, to } = problem.endsOf(edge);
    const [senders, receivers] = [from, to].map((task) => [
      ...new Set(instance.modes[task].map(({ host }) => host)),
    ]);
    const between = senders.map((sender) =>
      receivers.map((receiver) =>
        program.declare(
          `t_${edge}_${sender}_${receiver}`,
          {},
          ({ modes }) => modes[from].host === sender && modes[to].host === receiver,
        ),
      ),
    );
    senders.forEach((host, at) =>
      program.exactly([...between[at], ...scaled(-1, this.on(from, host))], 0),
    );
    receivers.forEach((host, at) =>
      program.exactly([...between.map((row) => row[at]), ...scaled(-1, this.on(to, host))], 0),
    );

    const crossings = new Map<string, Term[]>();
    senders.forEach((sender, row) =>
      receivers.forEach((receiver, column) => {
        const pair = [Math.min(sender, receiver), Math.max(sender, receiver)].join();
        if (sender !== receiver)
          crossings.set(pair, [...(crossings.get(pair) ?? []), between[row][column]]);
      }),
    );
    const costOn = ({ type }: { type: LinkType }) =>
      instance.objective(
        0,
        prices.onLink(type, transferTime(problem.volumes[edge], type), problem.edges[edge]),
      );
    const locals = [...(local ? crossings : [])].map(([pair, terms]) => {
      const term = program.declare(`l_${edge}_${pair}`, { cost: costOn(local!) }, (each) =>
        this.isLocal(each, edge, pair),
      );
      program.atMost([term, ...scaled(-1, terms)], 0);
      program.atMost([term, ...scaled(-1, [this.localBus(pair)])], 0);
      return term;
    });
    const shared = system
      ? [
          program.declare(`s_${edge}`, { ...BINARY, cost: costOn(system) }, (each) =>
            each.onSystemBus.has(edge),
          ),
        ]
      : [];
    program.exactly([...shared, ...locals, ...scaled(-1, [...crossings.values()].flat())], 0);
    this.onSystem.set(edge, shared);
    this.onLocal.set(edge, locals);
  }

  private isLocal(binding: Binding, edge: number, pair: string): boolean {
    return !binding.onSystemBus.has(edge) && pairOf(this.instance, binding, edge).join() === pair;
  }

  /** One bus serves a pair in both directions. */
  private localBus(pair: string): Term {
    const { instance } = this;
    if (!this.localBuses.has(pair)) {
      const term = this.program.declare(`r_${pair}`, BINARY, (each) =>
        instance.messages.some((edge) => this.isLocal(each, edge, pair)),
      );
      this.localBuses.set(
        pair,
        this.charge(term, (measure) => instance.linkSizeOf(instance.local!.type, 2, measure)),
      );
    }
    return this.localBuses.get(pair)!;
  }

  private buySystemBus(): void {
    const { instance, program } = this;
    if (!instance.system) return;
    const { type, isGiven } = instance.system;
    const bought = program.declare(
      'system',
      { ...BINARY, least: Number(isGiven) },
      (each) => isGiven || each.onSystemBus.size > 0,
    );
    this.charge(bought, (measure) => instance.linkSizeOf(type, 0, measure));
    for (const terms of this.onSystem.values())
      program.atMost([...terms, ...scaled(-1, [bought])], 0);
    if (type.kind === 'bus')
      program.atMost(
        [...this.onSystem].flatMap(([edge, terms]) => scaled(this.timeOn({ type }, edge), terms)),
        1,
      );
    if (!type.portPrice && !type.ports) return;
    const ports = this.inUse.map((inUse, host) => (isGiven ? inUse : this.portOf(host)));
    for (const port of ports)
      this.charge(port, (measure) => (measure === 'cost' ? (type.portPrice ?? 0) : 0));
    if (type.ports) program.atMost(ports, type.ports);
  }

  private portOf(host: number): Term {
    const { instance, program } = this;
    const port = program.declare(`p_${host}`, { most: 1 }, (each) =>
      [...each.onSystemBus].some((edge) => pairOf(instance, each, edge).includes(host)),
    );
    for (const [edge, terms] of this.onSystem) {
      const { from, to } = instance.problem.endsOf(edge);
      for (const task of [from, to])
        program.atMost([...terms, ...this.on(task, host), ...scaled(-1, [port])], 1);
    }
    return port;
  }
}
