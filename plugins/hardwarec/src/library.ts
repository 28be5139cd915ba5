/** The models of a design. Each becomes a behaviour when it is first needed, and a template one for each set of sizes. */
import { InputError, type Context } from '@cosyra/core';
import { actionsIn, adviseName, NameSupply, type Behaviour, type Processes } from '@cosyra/ir';
import type { Expressions } from './expressions';
import { Peers } from './peers';
import { BehaviourBuilder } from './statements';
import type { ExpressionOf, Model } from './syntax';

const DEEPEST = 64;

export class Library {
  readonly peers = new Peers();
  private readonly models = new Map<string, Model>();
  /** By name and sizes; nothing while it is being built. */
  private readonly built = new Map<string, Behaviour | undefined>();
  private readonly behaviours: Behaviour[] = [];
  private readonly names: NameSupply;
  private depth = 0;

  constructor(
    models: Model[],
    readonly warn: Context['warn'],
  ) {
    for (const model of models) {
      const known = this.models.get(model.name);
      const isSame =
        known?.location.file === model.location.file &&
        known.location.line === model.location.line &&
        known.location.column === model.location.column;
      if (known?.body && model.body && !isSame)
        throw new InputError(`'${model.name}' is defined twice`, model.location, [
          { message: 'the first is here', location: known.location },
        ]);
      if (!known?.body) this.models.set(model.name, model);
    }
    this.names = new NameSupply(this.models.keys(), '_');
  }

  has(name: string): boolean {
    return this.models.has(name);
  }

  isFunction(name: string): boolean {
    return this.models.get(name)?.isFunction ?? false;
  }

  isProcess(name: string): boolean {
    return this.models.get(name)?.kind === 'process';
  }

  unknown({ name, location }: ExpressionOf<'call'>): InputError {
    return new InputError(
      `there is no model '${name}'; ${adviseName(name, [...this.models.keys()])}`,
      location,
    );
  }

  instantiate(call: ExpressionOf<'call'>, expressions: Expressions): Behaviour {
    const { name, sizes, location } = call;
    const model = this.models.get(name);
    if (!model) throw this.unknown(call);
    if (!model.body)
      throw new InputError(
        `'${name}' is declared, but defined nowhere; name its file as a further input`,
        location,
      );
    const wanted = model.sizes ?? [];
    if (sizes.length !== wanted.length)
      throw new InputError(
        wanted.length > 0
          ? `the template '${name}' needs 'with (${wanted.join(', ')})'`
          : `'${name}' is not a template`,
        location,
      );
    const behaviour =
      this.depth < DEEPEST &&
      this.build(
        model,
        sizes.map((size) => expressions.integer(size, "a template's size")),
      );
    if (!behaviour)
      throw new InputError(`this call of '${name}' recurses, which hardware cannot`, location);
    return behaviour;
  }

  /** By default the top is the last process or block that nothing holds. */
  design(top: string | undefined, stem: string, file: string): Processes {
    const plain = [...this.models.values()]
      .filter(({ sizes, body }) => !sizes && body)
      .map((model) => this.build(model, [])!);
    if (plain.length === 0)
      throw new InputError('there is no process, block or procedure here', { file });
    const held = new Set(
      this.behaviours
        .flatMap(({ body }) => actionsIn(body))
        .flatMap((action) => (action.kind === 'call' ? action.callee : [])),
    );
    const free = plain.filter(({ name }) => !held.has(name));
    const running = free.filter(({ kind }) => kind !== 'procedure');
    if (this.peers.exist && !plain.some(({ name }) => name === top)) {
      const name = this.names.fresh(`${stem.replace(/\W+/g, '_')}_system`);
      this.behaviours.push(this.peers.join(running, name, running.at(-1)!.location!));
      return { top: top ?? name, behaviours: this.behaviours };
    }
    const last = (running.length > 0 ? running : free).at(-1)!;
    if (top === undefined && running.length > 1)
      this.warn(
        `'${last.name}' is taken as the top; choose another with --set top=NAME`,
        last.location,
      );
    return { top: top ?? last.name, behaviours: this.behaviours };
  }

  private build(model: Model, sizes: bigint[]): Behaviour | undefined {
    const key = [model.name, ...sizes].join(' ');
    if (this.built.has(key)) return this.built.get(key);
    this.built.set(key, undefined);
    this.depth++;
    const behaviour = new BehaviourBuilder(
      model,
      model.sizes ? this.names.fresh(key.replace(/\W/g, '_')) : model.name,
      this,
    ).build(sizes);
    this.depth--;
    this.built.set(key, behaviour);
    this.behaviours.push(behaviour);
    return behaviour;
  }
}
