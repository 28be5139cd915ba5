/** Which bits of which variables still matter, found backwards through actions whose orders are serial or parallel. */
import {
  allOnes,
  behaviourNamed,
  namesIn,
  placeOf,
  termsOf,
  type Action,
  type Processes,
  type Term,
} from '@cosyra/ir';

/** A mask for each name; -1 for all of it. */
export type Live = ReadonlyMap<string, bigint>;

export class Liveness {
  readonly before = new Map<Action, Live>();
  readonly after = new Map<Action, Live>();
  private readonly atEndOf = new Map<string, Live>();

  constructor(private readonly processes: Processes) {}

  /** For a body that runs again and again. */
  repeating(body: Action, always: Live): void {
    settle(always, (live) => this.through(body, live));
  }

  through(action: Action, live: Live): Live {
    this.after.set(action, live);
    if (action.tag !== undefined) this.atEndOf.set(action.tag, live);
    this.before.set(action, this.transfer(action, live));
    return this.before.get(action)!;
  }

  private transfer(action: Action, live: Live): Live {
    const either = (bodies: (Action | undefined)[]): Live =>
      unite(
        reading(termsOf(action)),
        ...bodies.map((body) => (body ? this.through(body, live) : live)),
      );
    switch (action.kind) {
      case 'assign':
      case 'receive':
        return unite(
          assigning(action.target, live),
          reading(action.kind === 'assign' ? [action.value] : []),
        );
      case 'compound':
        return action.order === 'parallel'
          ? either([undefined, ...action.actions])
          : action.actions.reduceRight((later, step) => this.through(step, later), live);
      case 'if':
        return either([action.body, action.otherwise]);
      case 'switch':
        return either([...action.arms.map(({ body }) => body), action.otherwise]);
      case 'loop': {
        const atTest = settle(unite(live, reading([action.condition])), (later) =>
          this.through(action.body, later),
        );
        return action.test === 'before' ? atTest : this.before.get(action.body)!;
      }
      case 'leave':
        return this.atEndOf.get(action.scope) ?? live;
      case 'call': {
        const { terminals } = behaviourNamed(this.processes, action.callee);
        const isResult = (at: number): boolean =>
          terminals[at].kind === 'value' &&
          terminals[at].direction === 'out' &&
          terminals[at].depth === undefined;
        const rest = action.operands.reduce(
          (later, operand, at) => (isResult(at) ? assigning(operand, later) : later),
          live,
        );
        return unite(rest, reading(action.operands.filter((_, at) => !isResult(at))));
      }
      default:
        return unite(live, reading(termsOf(action)));
    }
  }
}

/** What some actions need from before them, if only `wanted` matters afterwards. */
export function exposedBy(
  actions: Action[],
  processes: Processes,
  wanted: { name: string }[] = [],
): Live {
  return new Liveness(processes).through(
    { kind: 'compound', order: 'serial', actions },
    new Map(wanted.map(({ name }) => [name, -1n])),
  );
}

export function reading(terms: Term[]): Live {
  return new Map(terms.flatMap(namesIn).map((name) => [name, -1n]));
}

function assigning(target: Term, live: Live): Live {
  const { name, index, low, width } = placeOf(target)!;
  if (index) return unite(live, reading([index]));
  const whole = target.kind === 'apply' ? wholeWidthOf(target) : width;
  const rest = (live.get(name) ?? 0n) & allOnes(whole) & ~(allOnes(width) << BigInt(low));
  const after = new Map(live).set(name, rest);
  if (rest === 0n) after.delete(name);
  return after;
}

function wholeWidthOf(target: Term): number {
  return target.kind === 'apply' ? wholeWidthOf(target.operands[0]) : target.width;
}

function unite(...sets: Live[]): Live {
  const all = new Map<string, bigint>();
  for (const [name, mask] of sets.flatMap((set) => [...set]))
    all.set(name, (all.get(name) ?? 0n) | mask);
  return all;
}

function settle(start: Live, step: (live: Live) => Live): Live {
  for (let live = start; ;) {
    const more = unite(live, step(live));
    if ([...more].every(([name, mask]) => live.get(name) === mask)) return live;
    live = more;
  }
}
