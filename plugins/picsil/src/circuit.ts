/**
 * Processes and the wires between them. Generators ask for wires by owner and role, so two sides of
 * a protocol meet without knowing each other. The blocks are made last, from who uses what.
 */
import { compound, NameSupply, signal } from '@cosyra/ir';
import type {
  Action,
  Behaviour,
  Connection,
  Location,
  Processes,
  ProcessVariable,
  Term,
  Terminal,
} from '@cosyra/ir';
import { lineageOf, unitsIn, type Unit } from '@cosyra/picsil';

type Direction = Terminal['direction'];

export interface Wire {
  name: string;
  width: number;
  isChannel?: boolean;
  /** If it is a port of the design. */
  port?: Pick<Terminal, 'direction' | 'isHandshake'>;
  location?: Location;
}

/** One process of the view. */
export class Part {
  readonly names = new NameSupply([], '_');
  readonly terminals = new Map<Wire, Terminal>();
  readonly variables: ProcessVariable[] = [];
  readonly connections: Connection[] = [];
  constraints?: Behaviour['constraints'];
  body: Action = compound('serial', []);

  constructor(
    readonly name: string,
    /** The diagram that it stands in. */
    readonly home: Unit,
    readonly location?: Location,
  ) {}

  use(wire: Wire, direction: Direction, stem = wire.name): Term & { name: string } {
    const { width, isChannel, location } = wire;
    if (!this.terminals.has(wire))
      this.terminals.set(wire, {
        name: this.names.fresh(stem),
        direction,
        kind: isChannel ? 'channel' : 'port',
        width,
        location,
      });
    return signal(this.terminals.get(wire)!.name, width);
  }

  /** The wire behind a result of `use` or `connect`. */
  wireOf(term: Term): Wire {
    return [...this.terminals].find(([, { name }]) => 'name' in term && name === term.name)![0];
  }

  variable(
    stem: string,
    width: number,
    more: Partial<ProcessVariable> = {},
  ): Term & { name: string } {
    const name = this.names.fresh(stem);
    this.variables.push({ name, width, storage: 'static', location: this.location, ...more });
    return signal(name, width);
  }

  /** The wire follows the value at all times. */
  connect(wire: Wire, value: Term): Term {
    const target = this.use(wire, 'out');
    this.connections.push({ target, value });
    return target;
  }

  behaviour(name = this.name): Behaviour {
    const { variables, body, connections, constraints, location } = this;
    return {
      kind: 'process',
      name,
      terminals: [...this.terminals.values()],
      variables,
      body,
      ...(connections.length > 0 && { connections }),
      ...(constraints?.length && { constraints }),
      location,
    };
  }
}

export class Circuit {
  /** Between ports and the wires that they share with others. */
  readonly joints: { target: Wire; source: Wire }[] = [];
  private readonly names = new NameSupply([], '_');
  private readonly wires: Wire[] = [];
  private readonly owned = new Map<object, Map<string, Wire>>();
  private readonly parts: Part[] = [];

  constructor(
    private readonly root: Unit,
    readonly locate: (unit: Unit) => Location | undefined,
  ) {}

  part(unit: Unit, suffix = ''): Part {
    this.parts.push(new Part(unit.name + suffix, unit.parent!, this.locate(unit)));
    return this.parts.at(-1)!;
  }

  /** The name is a wish, since another wire may have it. */
  newWire(wire: Wire): Wire {
    this.wires.push({ ...wire, name: this.names.fresh(wire.name) });
    return this.wires.at(-1)!;
  }

  /** Makes it at the first request. */
  wire(owner: object, role: string, wire: Wire): Wire {
    if (!this.owned.has(owner)) this.owned.set(owner, new Map());
    const roles = this.owned.get(owner)!;
    if (!roles.has(role)) roles.set(role, this.newWire(wire));
    return roles.get(role)!;
  }

  /** Names a term, so that its users share it. */
  share(part: Part, name: string, value: Term): Term {
    return part.connect(this.newWire({ name, width: value.width }), value);
  }

  /** A block for each diagram. A wire is declared in the lowest that holds all its users. */
  assemble(): Processes {
    const { root } = this;
    const names = new NameSupply([root.name], '_');
    const homes = new Map<Wire, Unit>();
    const isAtRoot = [
      ...this.wires.filter(({ port }) => port),
      ...this.joints.flatMap(({ target, source }) => [target, source]),
    ];
    for (const wire of isAtRoot) homes.set(wire, root);
    for (const { terminals, home } of this.parts)
      for (const wire of terminals.keys()) {
        const around = lineageOf(homes.get(wire) ?? home);
        homes.set(
          wire,
          lineageOf(home).find((unit) => around.includes(unit))!,
        );
      }

    const behaviours: Behaviour[] = [];
    const members = new Map<Unit, Member[]>();
    const add = (home: Unit, behaviour: Behaviour, tag: string, uses: Member['uses']): void => {
      behaviours.push(behaviour);
      members.set(home, [...(members.get(home) ?? []), { behaviour, tag, uses }]);
    };
    for (const part of this.parts)
      add(part.home, part.behaviour(names.fresh(part.name)), part.name, part.terminals);
    for (const unit of unitsIn(root).reverse()) {
      if (unit === root || !members.has(unit)) continue;
      const { behaviour, uses } = this.block(
        unit,
        names.fresh(unit.name),
        members.get(unit)!,
        homes,
      );
      add(unit.parent!, behaviour, unit.name, uses);
    }
    const top = this.block(root, root.name, members.get(root) ?? [], homes).behaviour;
    const termOf = ({ name, width }: Wire): Term => signal(name, width);
    if (this.joints.length > 0)
      top.connections = this.joints.map(({ target, source }) => ({
        target: termOf(target),
        value: termOf(source),
      }));
    return { top: root.name, behaviours: [...behaviours, top] };
  }

  private block(
    unit: Unit,
    name: string,
    members: Member[],
    homes: Map<Wire, Unit>,
  ): Omit<Member, 'tag'> {
    const uses = new Map<Wire, Terminal>();
    const pass = (wire: Wire, direction: Direction): void => {
      const { name: own, width, isChannel, location } = wire;
      const known = uses.get(wire)?.direction ?? 'in';
      const widest = known === 'inout' || direction === 'in' ? known : direction;
      const kind = isChannel ? 'channel' : 'port';
      uses.set(wire, {
        name: own,
        direction: widest,
        kind,
        width,
        location,
        ...(unit === this.root && wire.port),
      });
    };
    if (unit === this.root)
      for (const wire of this.wires) if (wire.port) pass(wire, wire.port.direction);
    for (const member of members)
      for (const [wire, { direction }] of member.uses)
        if (homes.get(wire) !== unit) pass(wire, direction);
    const variables = this.wires
      .filter((wire) => homes.get(wire) === unit && !wire.port)
      .map(({ name: own, width, isChannel, location }): ProcessVariable => ({
        name: own,
        width,
        location,
        ...(isChannel && { storage: 'channel' }),
      }));
    const tags = new NameSupply([], '_');
    const calls = members.map(({ behaviour, tag, uses: wires }): Action => ({
      kind: 'call',
      callee: behaviour.name,
      operands: [...wires.keys()].map((wire) => signal(wire.name, wire.width)),
      tag: tags.fresh(tag),
    }));
    const body = compound('parallel', calls);
    return {
      behaviour: {
        kind: 'block',
        name,
        terminals: [...uses.values()],
        variables,
        body,
        location: this.locate(unit),
      },
      uses,
    };
  }
}

interface Member {
  behaviour: Behaviour;
  tag: string;
  uses: Map<Wire, Terminal>;
}
