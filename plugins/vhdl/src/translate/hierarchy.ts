/** Elaborates the top entity, with its instances and generate statements, to a flat list of signals and processes. */
import { compound, NameSupply, type Location } from '@cosyra/ir';
import type { Draft, DraftProcess } from '../draft';
import { insert, knownBits } from '../logic';
import { parseExpression } from '../parse/expressions';
import type {
  Association,
  Binding,
  Concurrent,
  ConcurrentOf,
  Expression,
  ObjectDeclaration,
  Region,
  Unit,
} from '../parse/syntax';
import { Tokens } from '../parse/tokens';
import { viewAs } from './calls';
import { passesMessages } from '../time/messages';
import { nameOf } from '../parse/syntax';
import { claimShared } from './declarations';
import type { Bound } from './library';
import { noteSides } from './sides';
import { Code } from './code';
import {
  declareAll,
  firstValue,
  newSignal,
  sizedType,
  statically,
  staticValue,
} from './declarations';
import { actualOf, conditionOf, placeOf, rangeOf, resolve, typeOf, valueOf } from './expressions';
import type { Library } from './library';
import { constant, isPlace, read, write, type Place } from './places';
import { Scope, type Surroundings } from './scope';
import { BUILT_IN_PACKAGES, standardPackage } from './standard';
import { sensitivityOf, translateAll } from './statements';
import { isConstrained, lengthOf, refuse, valuesOf, type Type } from './types';
import { convert, discrete } from './values';

const DEEPEST = 64;
/** In the whole design, since loops nest. */
const MOST_GENERATED = 2 ** 17;

/** What a generic or a port is given, and where that is written. With a `part`, only some of the port is. */
interface Given {
  value: Expression;
  where: Surroundings;
  part?: Expression;
  /** The port's type as the component has it, in whose bounds a part is written. */
  view?: Type;
}

type Givens = Map<string, Given[]>;

export class Elaboration {
  private generated = 0;
  private readonly standard = standardPackage();
  private readonly packages = new Map<string, Scope>();
  private readonly root: Surroundings;

  /** `budget` is the most actions that a loop may unroll to. */
  constructor(
    private readonly library: Library,
    private readonly top: Binding,
    private readonly budget: number,
    location: Location,
  ) {
    const { entity } = library.bind(top, location);
    const names = new NameSupply(
      [entity.spelling, ...entity.ports.map(({ spelling }) => spelling)],
      '_',
    );
    this.root = {
      scope: this.standard,
      code: new Code(names, Infinity),
      draft: {
        name: entity.spelling,
        names,
        signals: [],
        processes: [],
        sides: {},
        warnings: [],
        delays: [],
        nonBooleanWaits: [],
        hasKeptLoop: false,
        location: entity.location,
      },
      packageNamed: (...request) => this.packageNamed(...request),
      prefix: '',
      depth: 0,
      loops: [],
      mayWait: false,
    };
  }

  /** Each setting is `GENERIC=VALUE`. */
  run(settings: string[]): Draft {
    const { draft } = this.root;
    const bound = this.library.bind(this.top, draft.location);
    const { entity } = bound;
    const where = this.enter(entity, '', 0);
    const generics: Givens = new Map();
    for (const setting of settings) {
      const [name, text = 'true'] = setting.split(/=(.*)/);
      if (!entity.generics.some((generic) => generic.name === name.toLowerCase()))
        refuse(`'${entity.spelling}' has no generic '${name}'`, entity.location);
      const tokens = new Tokens({ path: `define=${setting}`, text });
      generics.set(name.toLowerCase(), [{ value: parseExpression(tokens), where }]);
      if (tokens.peek().kind !== 'end') tokens.fail('the end of the value');
    }
    declareGenerics(entity.generics, generics, where, entity.location);
    for (const port of entity.ports) {
      const isReadOnly = port.mode === 'in';
      const place = newSignal(
        port,
        firstValue(port, sizedType(port, where), where),
        where,
        isReadOnly ? 'in' : 'out',
      );
      where.scope.declare(port.name, { ...place, isReadOnly }, port.location);
    }
    this.addBody(bound, where);
    for (const port of entity.ports) if (port.mode === 'inout') settleDirection(port, draft);
    return draft;
  }

  private enter({ context }: Unit, prefix: string, depth: number): Surroundings {
    const outer = new Scope();
    outer.used.push(this.standard);
    declareAll(this.library.clausesOf(context), { ...this.root, scope: outer }, 'architecture');
    return { ...this.root, scope: new Scope(outer), prefix, depth };
  }

  private packageNamed(library: string, name: string, location: Location): Scope {
    const known = this.packages.get(name);
    if (known) return known;
    const [unit, body] = [this.library.find('package', name), this.library.find('body', name)];
    const isBuiltIn = library === 'ieee' || library === 'std';
    if (isBuiltIn && BUILT_IN_PACKAGES.has(name)) {
      const scope = new Scope();
      BUILT_IN_PACKAGES.get(name)!(scope);
      return this.packages.set(name, scope).get(name)!;
    }
    if (!unit)
      refuse(
        `there is no package '${name}'${isBuiltIn ? ` among those built in` : ''}; give its file too`,
        location,
      );
    const where = this.enter(unit, '', 0);
    this.packages.set(name, where.scope);
    declareAll(unit.declarations, where, 'package');
    if (body)
      declareAll(
        [...this.library.clausesOf(body.context), ...body.declarations],
        { ...where, scope: new Scope(where.scope) },
        'package',
      );
    return where.scope;
  }

  private addBody({ entity, architecture, inner }: Bound, where: Surroundings): void {
    const clauses = this.library.clausesOf(architecture.context);
    declareAll([...entity.declarations, ...clauses, ...inner], where, 'architecture');
    this.addRegion(architecture, where, where.prefix);
  }

  private addRegion(
    { declarations, statements, architecture }: Region & Pick<Unit, 'architecture'>,
    outer: Surroundings,
    prefix: string,
  ): void {
    const where = { ...outer, scope: new Scope(outer.scope), prefix };
    where.scope.label = architecture;
    declareAll(declarations, where, 'architecture');
    for (const statement of statements) this.add(statement, where);
    noteSides(declarations, statements, where.draft);
  }

  private add(statement: Concurrent, outer: Surroundings): void {
    const configured = statement.label && outer.scope.find(`${statement.label.name}:`);
    const where = configured ? { ...outer, scope: new Scope(outer.scope) } : outer;
    if (configured?.kind === 'configured') declareAll(configured.inner, where, 'architecture');
    const path = where.prefix + nameOf(statement, 'line');
    switch (statement.kind) {
      case 'process':
        return this.addProcess(path, statement, where);
      case 'instance':
        return this.addInstance(path, statement, where);
      case 'if': {
        const holds = (condition: Expression): boolean =>
          1n ===
          (knownBits(statically(where, (inner) => conditionOf(condition, inner))) ??
            refuse('this condition must be known when the design is compiled', condition.location));
        const arm = statement.arms.find(({ condition }) => !condition || holds(condition));
        return arm && this.addRegion(arm.region, where, `${path}_`);
      }
      default: {
        const type = statically(where, (inner) => rangeOf(statement.range, inner));
        this.generated += lengthOf(type.range);
        if (this.generated > MOST_GENERATED)
          refuse(`the generate loops make over ${MOST_GENERATED} copies`, statement.range.location);
        for (const value of valuesOf(type.range)) {
          const scope = new Scope(where.scope);
          scope.declare(statement.parameter.name, constant(discrete(value, type)));
          this.addRegion(statement.region, { ...where, scope }, `${path}_${Math.abs(value)}_`);
        }
      }
    }
  }

  private addProcess(path: string, process: ConcurrentOf<'process'>, outer: Surroundings): void {
    const { sensitivity, isImplicit, location } = process;
    const listed = Array.isArray(sensitivity) ? sensitivityOf(sensitivity, outer) : undefined;
    const built = this.build(path, location, outer, (where) => {
      where.scope.label = process.label?.name;
      claimShared(process, where);
      declareAll(process.declarations, where, 'process');
      translateAll(process.statements, { ...where, mayWait: !sensitivity });
      if (!sensitivity && where.code.waits === 0)
        refuse('this process never waits; give it a sensitivity list or a wait', location);
    });
    if (!isImplicit && sensitivity !== 'all') built.sensitivity = listed;
  }

  /** A process that is sensitive to all that it reads. */
  private build(
    path: string,
    location: Location,
    outer: Surroundings,
    body: (where: Surroundings) => void,
  ): DraftProcess {
    const { draft } = this.root;
    const code = new Code(draft.names, this.budget);
    code.location = location;
    const actions = code.capture(() =>
      body({ ...outer, scope: new Scope(outer.scope), code, depth: 0 }),
    );
    const { variables, reads, drives } = code;
    const process = {
      name: draft.names.fresh(path),
      path,
      variables,
      body: compound('serial', actions),
      sensitivity: reads,
      reads,
      drives,
      location,
    };
    draft.processes.push(process);
    draft.hasKeptLoop ||= code.hasKeptLoop;
    return process;
  }

  private addInstance(path: string, instance: ConcurrentOf<'instance'>, outer: Surroundings): void {
    const { label, location } = instance;
    if (outer.depth >= DEEPEST)
      refuse(
        `this instance is ${DEEPEST} deep; an entity can hold itself only under an 'if ... generate'`,
        location,
      );
    const component = instance.component && resolve(instance.component, outer);
    if (component && component.kind !== 'component')
      refuse("this is not a component; declare one, or write 'entity work.NAME'", location);
    const bound =
      component &&
      [label?.name, 'all', 'others']
        .map((each) => outer.scope.find(`${each}:${component.name}`))
        .find((each) => each?.kind === 'binding');
    const unit = this.library.bind(
      instance.binding ?? bound?.binding ?? { entity: component!.name },
      location,
    );
    const { entity } = unit;
    const outside = component?.outside ?? entity;
    const [generics, ports] = (['generics', 'ports'] as const).map((side) =>
      associate(instance[side], outside[side], entity[side], outer),
    );
    if (component) {
      // What the instance leaves out takes the component's defaults, before the entity's.
      const local = { ...outer, scope: new Scope(component.scope) };
      declareGenerics(outside.generics, generics, local, location);
      for (const { name, value } of outside.generics)
        if (!generics.has(name)) generics.set(name, [{ value: value!, where: local }]);
      for (const { name, value, mode, subtype } of outside.ports) {
        for (const given of ports.get(name) ?? []) given.view = typeOf(subtype, local);
        if (!ports.has(name) && value && mode === 'in') ports.set(name, [{ value, where: local }]);
      }
    }
    const where = this.enter(entity, `${path}_`, outer.depth + 1);
    declareGenerics(entity.generics, generics, where, location);
    for (const port of entity.ports)
      this.connect(port, ports.get(port.name) ?? [], where, location);
    this.addBody(unit, where);
  }

  /** A port stands for the signal that it is mapped to. Under an expression, or in parts, it is a signal of its own. */
  private connect(
    port: ObjectDeclaration,
    givens: Given[],
    where: Surroundings,
    location: Location,
  ): void {
    const isInput = port.mode === 'in';
    const declare = (place: Place): void =>
      where.scope.declare(
        port.name,
        { ...place, isReadOnly: isInput || place.isReadOnly },
        port.location,
      );
    const [first] = givens;
    let type = typeOf(port.subtype, where);
    if (!first && isInput && !port.value)
      refuse(`the input '${port.spelling}' is not mapped, and has no default`, location);
    if (first && !first.part) {
      const at = first.value.location;
      const actual = statically(first.where, (inner) => actualOf(first.value, inner));
      if (isPlace(actual) && actual.holder.kind === 'signal' && !actual.varying) {
        const place = viewAs(actual, type, at);
        if (!isInput) startAs(place, port, type, where);
        return declare(place);
      }
      if (!isInput)
        refuse(`the output '${port.spelling}' needs a signal, or a fixed part of one`, at);
      const value = statically(first.where, (inner) => valueOf(first.value, inner, type));
      if (value.term.kind === 'literal') return declare(constant(value));
      type = value.type;
    }
    const own = newSignal(
      port,
      firstValue(port, isConstrained(type) ? type : sizedType(port, where), where),
      where,
    );
    declare(own);
    for (const { value, where: outer, part, view } of givens)
      this.build(`${where.prefix}${port.spelling}_map`, value.location, outer, (inner) => {
        const scope = new Scope(inner.scope);
        scope.declare(port.name, view ? viewAs(own, view, value.location) : own);
        const formal = part ? placeOf(part, { ...inner, scope }) : own;
        const target = isInput ? formal : placeOf(value, inner);
        const given = isInput
          ? valueOf(value, inner, formal.type)
          : convert(read(formal, inner.code), target.type, value.location);
        write(target, given, inner.code, value.location);
      });
  }
}

/** Nothing may drive 'Z', so a port of the top that goes both ways is an output if it is driven at all. */
function settleDirection({ spelling, location }: ObjectDeclaration, draft: Draft): void {
  const port = draft.signals.find(({ name }) => name === spelling);
  if (!port) return;
  if (passesMessages(draft)) refuse(`'${spelling}' is inout; make it 'in' or 'out'`, location);
  const isDriven = draft.processes.some(({ drives }) => drives.has(port));
  port.direction = isDriven ? 'out' : 'in';
  const reason = isDriven
    ? 'an output, since the design always drives it'
    : 'an input, since the design never drives it';
  draft.warnings.push({ message: `'${spelling}' is inout, and becomes ${reason}`, location });
}

/** A signal starts with the default of the output that drives it. */
function startAs(
  { holder, low, type: seen }: Place,
  port: ObjectDeclaration,
  declared: Type,
  where: Surroundings,
): void {
  if (holder.kind !== 'signal' || (port.mode === 'inout' && !port.value)) return;
  const first = convert(
    firstValue(port, isConstrained(declared) ? declared : seen, where),
    seen,
    port.location,
  );
  holder.signal.initial = insert(holder.signal.initial, low, first.term);
}

function associate(
  associations: Association[],
  formals: ObjectDeclaration[],
  entity: ObjectDeclaration[],
  where: Surroundings,
): Givens {
  const givens: Givens = new Map();
  const rootOf = (formal: Expression): string | undefined => {
    if (formal.kind === 'name') return formal.name;
    const inner = 'prefix' in formal ? rootOf(formal.prefix) : undefined;
    // A conversion, as in `unsigned(q) => x`, has the port within.
    return formal.kind === 'apply' && !formals.some(({ name }) => name === inner)
      ? rootOf(formal.associations[0].value)
      : inner;
  };
  associations.forEach(({ choices: [formal], value }, at) => {
    const name = formal ? rootOf(formal) : formals[at]?.name;
    if (name === undefined || !entity.some((each) => each.name === name))
      refuse(
        name
          ? `the entity has no generic or port '${name}'`
          : `only ${formals.length} can be mapped here`,
        (formal ?? value).location,
      );
    if (value.kind === 'open') return;
    const part = formal?.kind === 'name' ? undefined : formal;
    if (givens.has(name) && !(part && givens.get(name)![0].part))
      refuse(`'${name}' is mapped twice`, value.location);
    givens.set(name, [...(givens.get(name) ?? []), { value, where, part }]);
  });
  return givens;
}

function declareGenerics(
  generics: ObjectDeclaration[],
  givens: Givens,
  where: Surroundings,
  location: Location,
): void {
  for (const generic of generics) {
    const [given] =
      givens.get(generic.name) ?? (generic.value ? [{ value: generic.value, where }] : []);
    if (!given || given.part)
      refuse(
        `the generic '${generic.spelling}' needs a whole value; map it or, for the top, set define=${generic.spelling}=VALUE`,
        location,
      );
    where.scope.declare(
      generic.name,
      constant(staticValue(given.value, typeOf(generic.subtype, where), given.where)),
      generic.location,
    );
  }
}
