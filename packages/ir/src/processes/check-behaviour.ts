/** Checks the names, widths and directions within one behaviour. */
import type { Location } from '../diagnostics';
import { fitsIn } from '../functions/shape';
import { DIVISIONS, indexWidth, isOneOf, shapeFault } from '../operators';
import { adviseName, namesOf, type Problems } from '../records/names';
import { childrenOf, termsOf } from './actions';
import type { Action, ActionOf, Behaviour, Connection, Processes, Term, Terminal } from './model';
import { ACTION_FIELDS, TERM_FIELDS } from './shape';
import { isConnectable, placeOf, subtermsOf } from './terms';

/** A terminal, or a variable seen as one. */
type Declared = Omit<Terminal, 'direction'> & { direction?: Terminal['direction'] };

const isCombinational = (term: Term): boolean =>
  term.kind === 'apply' ? !isOneOf(DIVISIONS, term.operator) : term.kind !== 'word';

export class BehaviourChecker {
  private readonly declared: Map<string, Declared>;
  private readonly tags = new Set<string>();
  private location?: Location;

  constructor(
    private readonly behaviour: Behaviour,
    private readonly processes: Processes,
    private readonly problems: Problems,
  ) {
    const variables = behaviour.variables.map((each): Declared => ({
      ...each,
      kind: each.storage === 'channel' ? 'channel' : 'value',
    }));
    this.declared = new Map(
      [...behaviour.terminals, ...variables].map((each) => [each.name, each]),
    );
  }

  check(): void {
    const { terminals, variables, body, connections = [], constraints = [] } = this.behaviour;
    this.problems.addRepeats('port or variable', [...terminals, ...variables]);
    this.checkDeclarations();
    this.checkAction(body, [], this.behaviour.location);
    for (const connection of connections) this.checkConnection(connection);
    for (const { from, to = from, location } of constraints) {
      this.location = location;
      for (const tag of new Set([from, to]))
        this.demand(this.tags.has(tag), `no statement has the tag '${tag}'`);
    }
  }

  private demand(holds: boolean, message: string): boolean {
    if (!holds) this.problems.add(() => message, this.location ?? this.behaviour.location);
    return holds;
  }

  private checkDeclarations(): void {
    const { kind: own, name: owner, terminals, variables } = this.behaviour;
    for (const { name, kind, direction, depth, location } of terminals) {
      this.location = location;
      this.demand(
        kind !== 'channel' || direction !== 'inout',
        `the channel '${name}' must be either in or out`,
      );
      const mayBeArray = own === 'procedure' && kind === 'value' && owner !== this.processes.top;
      this.demand(
        depth === undefined || mayBeArray,
        `'${name}' is an array, which only a procedure that is called can take`,
      );
    }
    for (const { name, width, depth, initial = [], storage, location } of variables) {
      this.location = location;
      this.demand(
        initial.length <= (depth ?? 1) && initial.every((word) => fitsIn(word, width)),
        `the first value of '${name}' does not fit it`,
      );
      this.demand(
        storage !== 'channel' || own === 'block',
        `only a block can declare a channel, such as '${name}'`,
      );
      this.demand(
        own !== 'block' || (depth === undefined && initial.length === 0),
        `'${name}' is a net of a block, which stores nothing`,
      );
    }
  }

  private checkConnection({ target, value, isUntimed, location }: Connection): void {
    this.location = location;
    if (
      !this.checkTerm(target) ||
      !this.checkTerm(value) ||
      !this.checkTarget(target, value.width, true)
    )
      return;
    const { kind } = this.behaviour;
    const isOutput = this.declared.get(placeOf(target)!.name)!.direction === 'out';
    this.demand(
      kind === 'block' || (kind === 'process' && isOutput),
      'only a net of a block or an output of a process can be connected',
    );
    this.demand(
      isConnectable(value) || (isUntimed === true && subtermsOf(value).every(isCombinational)),
      'a connection can hold only logic and tests for equality; compute this in a process',
    );
  }

  /** `scopes` are the tags that it may leave. */
  private checkAction(action: Action, scopes: string[], around?: Location): void {
    const location = (this.location = action.location ?? around);
    const missing = ACTION_FIELDS[action.kind].find((field) => !(field in action));
    if (!this.demand(missing === undefined, `an action of kind ${action.kind} lacks '${missing}'`))
      return;
    const isStructure = action.kind === 'call' || action.kind === 'compound';
    this.demand(
      isStructure || this.behaviour.kind !== 'block',
      'a block holds only processes and connections; put this statement in a process',
    );
    if (action.tag !== undefined) {
      this.demand(!this.tags.has(action.tag), `two statements have the tag '${action.tag}'`);
      this.tags.add(action.tag);
    }
    if (action.kind === 'call') this.checkCall(action);
    else if (termsOf(action).every((term) => this.checkTerm(term))) this.checkParts(action, scopes);
    const isFork = action.kind === 'compound' && action.order === 'parallel';
    const inner = isFork ? [] : [...scopes, ...(action.tag === undefined ? [] : [action.tag])];
    for (const child of childrenOf(action)) this.checkAction(child, inner, location);
  }

  private checkParts(action: Action, scopes: string[]): void {
    if ('condition' in action)
      this.demand(action.condition.width === 1, 'a condition must have one bit');
    if ('channel' in action) {
      const { width } = action.kind === 'send' ? action.value : action.target;
      const channel = this.channelNamed(action.channel, action.kind === 'send' ? 'out' : 'in');
      if (channel)
        this.demand(
          channel.width === width,
          `the channel '${channel.name}' carries ${channel.width} bits, not ${width}`,
        );
    }
    if ('target' in action)
      this.checkTarget(
        action.target,
        action.kind === 'assign' ? action.value.width : action.target.width,
      );
    if (action.kind === 'leave')
      this.demand(
        scopes.includes(action.scope),
        'there is nothing here to break out of; a break cannot leave a parallel compound',
      );
    if (action.kind !== 'switch') return;
    const values = action.arms.flatMap((arm) => arm.values);
    this.demand(new Set(values).size === values.length, 'two cases have the same value');
    this.demand(
      values.every((value) => fitsIn(value, action.selector.width)),
      'a case does not fit the selector',
    );
  }

  private checkCall({ callee: name, operands }: ActionOf<'call'>): void {
    const { behaviours } = this.processes;
    const callee = behaviours.find((each) => each.name === name);
    if (!callee)
      return void this.demand(
        false,
        `there is no process or procedure '${name}'; ${adviseName(name, namesOf(behaviours))}`,
      );
    this.demand(
      callee.kind === 'procedure' || this.behaviour.kind === 'block',
      `'${name}' is a ${callee.kind}, which only a block can hold`,
    );
    const { terminals } = callee;
    if (
      !this.demand(
        operands.length === terminals.length,
        `'${name}' takes ${terminals.length} arguments, not ${operands.length}`,
      )
    )
      return;
    terminals.forEach((terminal, at) => this.checkArgument(operands[at], terminal, name));
  }

  private checkArgument(
    operand: Term,
    { name, kind, direction, width, depth }: Terminal,
    callee: string,
  ): void {
    const what = `the argument '${name}' of '${callee}'`;
    if (kind === 'channel' || depth !== undefined) {
      const whole = operand.kind === 'signal' ? this.declared.get(operand.name) : undefined;
      const isAlike =
        whole?.width === width &&
        whole.depth === depth &&
        (whole.kind === 'channel') === (kind === 'channel');
      const isAllowed = kind !== 'channel' || (whole?.direction ?? direction) === direction;
      const wanted =
        kind === 'channel'
          ? `an ${direction} channel of ${width} bits`
          : `an array of ${depth} words of ${width} bits`;
      return void this.demand(isAlike && isAllowed, `${what} must be ${wanted}`);
    }
    if (
      !this.checkTerm(operand) ||
      !this.demand(operand.width === width, `${what} must have ${width} bits, not ${operand.width}`)
    )
      return;
    if (direction === 'in') return;
    if (this.checkTarget(operand, width))
      this.demand(
        kind === 'value' || !placeOf(operand)!.index,
        `${what} is a port, which a word of an array cannot stand for`,
      );
  }

  private channelNamed(name: string, direction: 'in' | 'out'): Declared | undefined {
    const channel = this.declared.get(name);
    const suits = channel?.kind === 'channel' && (channel.direction ?? direction) === direction;
    return this.demand(suits, `'${name}' is not an ${direction} channel`) ? channel : undefined;
  }

  private checkTarget(target: Term, width: number, isConnection = false): boolean {
    const place = placeOf(target);
    if (!place)
      return this.demand(false, 'only a variable, a port, a word, or bits of one can be assigned');
    const { direction, kind } = this.declared.get(place.name)!;
    const isCopy =
      kind === 'value' &&
      this.behaviour.kind === 'procedure' &&
      this.behaviour.name !== this.processes.top;
    const isConnected =
      this.behaviour.kind !== 'block' &&
      this.behaviour.connections?.some((each) => placeOf(each.target)?.name === place.name);
    return (
      this.demand(
        direction !== 'in',
        `'${place.name}' is an input, which cannot be assigned${isCopy ? '; copy it to a variable' : ''}`,
      ) &&
      this.demand(
        isConnection || !isConnected,
        `'${place.name}' is connected, so it cannot be assigned as well`,
      ) &&
      this.demand(place.width === width, `${width} bits cannot be assigned to ${place.width}`)
    );
  }

  private checkTerm(term: Term): boolean {
    const missing = TERM_FIELDS[term.kind].find((field) => !(field in term));
    if (!this.demand(missing === undefined, `a term of kind ${term.kind} lacks '${missing}'`))
      return false;
    if ('operands' in term && !term.operands.every((operand) => this.checkTerm(operand)))
      return false;
    const { width } = term;
    if (term.kind === 'literal')
      return this.demand(fitsIn(term.value, width), `${term.value} does not fit in ${width} bits`);
    if (term.kind === 'waiting')
      return (
        this.channelNamed(term.name, 'in') !== undefined &&
        this.demand(width === 1, 'a test for a message has one bit')
      );
    if (term.kind === 'apply') {
      const fault = shapeFault({
        ...term,
        operandWidths: term.operands.map((operand) => operand.width),
      });
      return this.demand(fault === undefined, fault!);
    }
    const { name } = term;
    const declared = this.declared.get(name);
    if (!declared)
      return this.demand(
        false,
        `'${name}' is not declared; ${adviseName(name, [...this.declared.keys()])}`,
      );
    const indices = term.kind === 'word' ? term.operands.map((index) => index.width).join() : '';
    const wanted = declared.depth === undefined ? '' : `${indexWidth(declared.depth)}`;
    return (
      this.demand(declared.kind !== 'channel', `'${name}' is a channel; use send or receive`) &&
      this.demand(
        indices === wanted,
        wanted
          ? `the array '${name}' takes one index of ${wanted} bits`
          : `'${name}' is not an array`,
      ) &&
      this.demand(declared.width === width, `'${name}' has ${declared.width} bits, not ${width}`)
    );
  }
}
