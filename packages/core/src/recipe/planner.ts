/** Makes the plan of a flow, with the caller's `--set`, `--use` and `--skip` applied. */
import { InputError, viewNames, type Location } from '@cosyra/ir';
import type { Options } from '../contract';
import { unknownName } from '../names';
import { optionSchemas, resolvePaths, type ValueSchema } from '../options';
import type { Registry, Runnable } from '../plugins/registry';
import type { Warn } from '../read/decode';
import { parseCondition } from './condition';
import type { Flow } from './load';
import { isGroup, itemsOf, stepsOf } from './plan';
import type { Choices, Plan, PlanItem, PlannedStep } from './plan';
import type { RecipeStep } from './recipe';
import { bindSetting, completeBound, lookUp, substitute, valuesOf } from './values';
import type { Bound, Scope, Setting } from './values';
import type { YamlNode } from './yaml-node';

export interface Overrides {
  set?: Setting[];
  /** The pass to use in a step, by the step's id. */
  use?: Record<string, string>;
  skip?: string[];
}

/** A flow in the place where it is included. */
interface Place {
  flow: Flow;
  scope: Scope;
  /** What its ids start with. */
  prefix: string;
  depth: number;
}

export function planFlow(
  flow: Flow,
  registry: Registry,
  overrides: Overrides = {},
  warn?: Warn,
  remembered?: Choices,
): Plan {
  return new Planner(flow, registry, overrides, warn, remembered).plan();
}

class Planner {
  private readonly choices: Choices;
  private readonly settings = new Map<string, unknown[]>();
  /** The parameters that `--set` can reach: the flow's own, and unbound ones of included flows. */
  private readonly parameters: Plan['parameters'] = new Map();
  private readonly services = new Map<string, { bound: Bound; node: YamlNode; depth: number }>();
  private readonly recipePaths: string[] = [];
  private readonly ids = new Set<string>();
  private read?: PlannedStep;

  constructor(
    private readonly flow: Flow,
    private readonly registry: Registry,
    private readonly overrides: Overrides,
    private readonly warn?: Warn,
    remembered: Choices = { set: {}, use: {}, skip: [] },
  ) {
    const { set = [], use = {}, skip = [] } = overrides;
    for (const [name, value] of Object.entries(remembered.set)) this.settings.set(name, [value]);
    for (const { name } of set) this.settings.set(name, []);
    for (const { name, value } of set) this.settings.get(name)?.push(value);
    const stillSkipped = remembered.skip.filter((id) => !Object.hasOwn(use, id));
    this.choices = {
      set: {},
      use: { ...remembered.use, ...use },
      skip: [...new Set([...stillSkipped, ...skip])].sort(),
    };
  }

  plan(): Plan {
    const { flow, parameters, recipePaths, choices } = this;
    const scope = this.bindParameters(flow, new Map(), new Map());
    const items = this.expandFlow({ flow, scope, prefix: '', depth: 0 });
    const finale = this.planFinale(stepsOf(items));
    const all = [...items, ...finale];
    this.refuseUnknownOverrides(all);
    for (const step of stepsOf(all)) this.completeStep(step);
    for (const item of itemsOf(all)) {
      if (item.id === undefined || !choices.skip.includes(item.id)) continue;
      for (const step of stepsOf([item])) step.isSkipped = true;
    }
    const services = this.selectServices();
    const sorted = <Value>(record: Record<string, Value>): Record<string, Value> =>
      Object.fromEntries(Object.entries(record).sort(([one], [other]) => (one < other ? -1 : 1)));
    Object.assign(choices, { set: sorted(choices.set), use: sorted(choices.use) });
    return { recipe: flow.recipe, recipePaths, parameters, services, choices, items, finale };
  }

  /** As steps, automatic emitters are within reach of `--set`, `--use` and `--skip`. */
  private planFinale(steps: PlannedStep[]): PlannedStep[] {
    const named = new Set(steps.map(({ runnable }) => runnable.declaration.name));
    const automatic = this.registry
      .all('emitters')
      .filter(({ declaration }) => declaration.automatic && !named.has(declaration.name));
    return automatic.map((runnable) => {
      const id = this.claim(this.freeId(runnable.declaration.name));
      const step: PlannedStep = { id, runnable, given: new Map(), options: {}, isSkipped: false };
      if (Object.hasOwn(this.choices.use, id)) this.replacePass(step, new Map(), new Map());
      if (step.runnable.kind === 'emitters') return step;
      throw new InputError(`--use ${id}: only an emitter can stand in for an emitter`);
    });
  }

  private setting(name: string, schema: ValueSchema): Bound | undefined {
    const given = this.settings.get(name);
    if (!given) return undefined;
    const isFirstUse = !Object.hasOwn(this.choices.set, name);
    const bound = bindSetting(name, given, schema, isFirstUse ? this.warn : undefined);
    this.choices.set[name] = bound.value;
    return bound;
  }

  /** A parameter comes from `with`, or else the including flow, `--set` or its default. */
  private bindParameters({ recipe }: Flow, given: Scope, outer: Scope): Scope {
    const scope: Scope = new Map();
    for (const [name, { schema, location }] of recipe.parameters) {
      const passed = given.get(name) ?? outer.get(name);
      let bound = passed ?? this.setting(name, schema);
      if (bound?.value === undefined) {
        bound = { value: schema.default, folder: recipe.folder, location, settings: [] };
      } else {
        const properties = { [name]: schema };
        completeBound(new Map([[name, bound]]), { properties }, `flow "${recipe.name}"`);
      }
      const value = resolvePaths(bound.value, schema, bound.folder);
      scope.set(name, { ...bound, value });
      if (!passed && !this.parameters.has(name)) this.parameters.set(name, { schema, value });
    }
    return scope;
  }

  private expandFlow(place: Place): PlanItem[] {
    const { recipe } = place.flow;
    this.recipePaths.push(recipe.path);
    for (const [token, node] of recipe.services) {
      const bound = substitute(node, place.scope, recipe.folder);
      const known = this.services.get(token);
      if (bound.value === undefined || (known && known.depth < place.depth)) continue;
      if (known?.depth === place.depth && known.bound.value !== bound.value) {
        throw node.error(`included flows disagree on "${token}"; select it in the outer recipe`);
      }
      this.services.set(token, { bound, node, depth: place.depth });
    }
    return recipe.steps.flatMap((step) => this.expandStep(step, place));
  }

  private expandStep(step: RecipeStep, place: Place): PlanItem[] {
    const { location } = step;
    const condition = step.condition && this.readCondition(step.condition, place.scope);
    const id = step.id === undefined ? undefined : place.prefix + step.id;
    if (step.kind === 'pass') return this.expandPass(step, place, { id, condition, location });

    if (id !== undefined) this.claim(id, location);
    if (step.kind === 'repeat') {
      const items = step.steps.flatMap((inner) => this.expandStep(inner, place));
      if (this.read && stepsOf(items).includes(this.read)) {
        throw new InputError('inputs are read once; move "read" before the repeat', location);
      }
      return [{ id, condition, location, limit: step.limit, items }];
    }
    const flow = place.flow.included.get(step) as Flow;
    const names = [...flow.recipe.parameters.keys()];
    const given = this.readWith(step.with, place, 'parameter', names, `of flow "${step.name}"`);
    const scope = this.bindParameters(flow, given, place.scope);
    const prefix = id === undefined ? place.prefix : `${id}/`;
    const items = this.expandFlow({ flow, scope, prefix, depth: place.depth + 1 });
    return items.length > 0 ? [{ id, condition, location, items }] : [];
  }

  private expandPass(
    step: RecipeStep & { name: string; with: Map<string, YamlNode> },
    place: Place,
    { id, condition, location }: Partial<PlannedStep>,
  ): PlannedStep[] {
    const runnable = this.registry.runnable(step.name, location);
    const names = Object.keys(optionSchemas(runnable.declaration.options));
    const given = this.readWith(step.with, place, 'option', names, `of pass "${step.name}"`);
    if (runnable.kind === 'read' && this.read) {
      // An included flow's `read` adds its options to the first.
      for (const [name, bound] of given) {
        if (this.read.given.get(name)?.value === undefined) this.read.given.set(name, bound);
      }
      return [];
    }
    id = this.claim(id ?? this.freeId(place.prefix + step.name), location);
    const planned = { id, runnable, given, options: {}, condition, location, isSkipped: false };
    if (runnable.kind === 'read') this.read = planned;
    if (Object.hasOwn(this.choices.use, id)) this.replacePass(planned, step.with, place.scope);
    return [planned];
  }

  /** Keeps the options that the new pass accepts, and offers it the parameters of those names. */
  private replacePass(step: PlannedStep, written: Map<string, YamlNode>, scope: Scope): void {
    const replacement = this.findReplacement(step.id);
    if ((replacement.kind === 'read') !== (step.runnable.kind === 'read')) {
      throw new InputError(`--use ${step.id}: "read" has no stand-in; add a reader instead`);
    }
    step.runnable = replacement;
    const { name: pass, options } = replacement.declaration;
    const accepted = optionSchemas(options);
    for (const [name, node] of written) {
      if (Object.hasOwn(accepted, name)) continue;
      step.given.delete(name);
      if (String(node.value).startsWith('$')) continue;
      this.warn?.(`pass "${pass}" has no option "${name}", so it is dropped`, node.keyLocation);
    }
    for (const [name, bound] of scope) {
      const isOffered = bound.value !== undefined && !step.given.has(name);
      if (isOffered && Object.hasOwn(accepted, name)) step.given.set(name, bound);
    }
  }

  private findReplacement(id: string): Runnable {
    const name = this.choices.use[id];
    try {
      return this.registry.runnable(name);
    } catch (error) {
      throw new InputError(
        Object.hasOwn(this.overrides.use ?? {}, id)
          ? `--use ${id}=${name}: ${(error as Error).message}`
          : `the design was made with --use ${id}=${name}; give that pass's --plugin again`,
      );
    }
  }

  private completeStep(step: PlannedStep): void {
    const { declaration, kind } = step.runnable;
    const schemas = optionSchemas(declaration.options);
    for (const [option, schema] of Object.entries(schemas)) {
      const bound = this.setting(`${step.id}.${option}`, schema);
      if (bound) step.given.set(option, bound);
    }
    const owner = `pass "${declaration.name}"`;
    const options: Options = completeBound(step.given, declaration.options, owner, step.location);
    step.options = kind === 'read' ? valuesOf(step.given, schemas) : options;
  }

  private readWith(
    written: Map<string, YamlNode>,
    { flow, scope }: Place,
    kind: string,
    valid: string[],
    owner: string,
  ): Scope {
    const given: Scope = new Map();
    for (const [name, node] of written) {
      if (!valid.includes(name)) {
        throw new InputError(unknownName(kind, name, valid, owner), node.keyLocation);
      }
      given.set(name, substitute(node, scope, flow.recipe.folder));
    }
    return given;
  }

  private readCondition(node: YamlNode, scope: Scope): PlannedStep['condition'] {
    const text = typeof node.value === 'boolean' ? String(node.value) : node.text('"if"');
    const settings: string[] = [];
    const condition = parseCondition(text, node.location, (name) => {
      const bound = lookUp(scope, name, node.location);
      settings.push(...bound.settings);
      return bound.value;
    });
    const providers = [...this.registry.all('passes'), ...this.registry.all('readers')];
    const facts = [...viewNames(), ...providers.flatMap((each) => each.declaration.provides ?? [])];
    const unknown = condition.facts.find((fact) => !facts.includes(fact));
    if (unknown !== undefined) throw node.error(unknownName('view or property', unknown, facts));
    return { ...condition, settings };
  }

  private freeId(name: string): string {
    let id = name;
    for (let count = 2; this.ids.has(id); count++) id = `${name}-${count}`;
    return id;
  }

  private claim(id: string, location?: Location): string {
    if (this.ids.has(id)) {
      throw new InputError(
        `the id "${id}" is taken; give this step, or the step that includes its flow, another`,
        location,
      );
    }
    this.ids.add(id);
    return id;
  }

  private selectServices(): Plan['services'] {
    const offered = this.registry.all('services').map(({ declaration }) => declaration);
    const selected: Plan['services'] = new Map();
    for (const [token, { bound, node }] of this.services) {
      const names = offered.filter((each) => each.token === token).map(({ name }) => name);
      if (names.length === 0) {
        const tokens = offered.map((each) => each.token);
        throw new InputError(unknownName('service', token, tokens), node.keyLocation);
      }
      const name = String(bound.value);
      if (!names.includes(name)) {
        throw new InputError(unknownName(token, name, names), bound.location);
      }
      selected.set(token, { name, settings: bound.settings });
    }
    return selected;
  }

  private refuseUnknownOverrides(items: PlanItem[]): void {
    const { set = [], use = {}, skip = [] } = this.overrides;
    const steps = stepsOf(items);
    const stepIds = steps.map(({ id }) => id);
    const inFlow = `in flow "${this.flow.recipe.name}"`;
    const demand = (flag: string, kind: string, name: string, valid: string[], scope: string) => {
      if (valid.includes(name)) return;
      throw new InputError(`${flag}: ${unknownName(kind, name, valid, scope)}`);
    };

    const groupIds = itemsOf(items).flatMap((item) => (isGroup(item) && item.id) || []);
    for (const id of skip) demand('--skip', 'step', id, [...stepIds, ...groupIds], inFlow);
    for (const id of Object.keys(use)) demand('--use', 'step', id, stepIds, inFlow);
    for (const { name } of set) {
      if (!name.includes('.')) {
        demand('--set', 'parameter', name, [...this.parameters.keys()], inFlow);
        continue;
      }
      const id = name.slice(0, name.indexOf('.'));
      demand(`--set ${name}`, 'step', id, stepIds, inFlow);
      const { declaration } = steps[stepIds.indexOf(id)].runnable;
      const options = Object.keys(optionSchemas(declaration.options));
      const owner = `of pass "${declaration.name}"`;
      demand(`--set ${name}`, 'option', name.slice(id.length + 1), options, owner);
    }
  }
}
