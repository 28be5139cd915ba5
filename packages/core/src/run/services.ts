/** A step's tsyringe container, which holds the selected implementation of each token. */
import { InputError } from '@cosyra/ir';
import type { DependencyContainer } from 'tsyringe';
import type { Environment, Pass, PassClass, Token } from '../contract';
import { crashOf, isDiagnostic } from '../failures';
import { quoted, unknownName } from '../names';
import type { Entry, Registry } from '../plugins/registry';
import type { Plan } from '../recipe/plan';

/** Most steps ask for no service, so tsyringe is loaded by the first that does. */
function loadTsyringe(): typeof import('tsyringe') {
  require('reflect-metadata');
  return require('tsyringe') as typeof import('tsyringe');
}

/** The recipe's choice, or else the default of the plugin that was added last. */
function selectService(
  token: string,
  registry: Registry,
  selected: Plan['services'],
): Entry<'services'> {
  const all = registry.all('services');
  const offered = all.filter(({ declaration }) => declaration.token === token);
  const name = selected.get(token)?.name;
  const service =
    offered.findLast(({ declaration }) =>
      name ? declaration.name === name : declaration.isDefault,
    ) ?? (offered.length === 1 ? offered[0] : undefined);
  if (service) return service;
  const names = quoted(offered.map(({ declaration }) => declaration.name));
  throw new InputError(
    offered.length > 0
      ? `the service "${token}" has no default; select one of ${names} under "services"`
      : unknownName(
          'service',
          token,
          all.map(({ declaration }) => declaration.token),
        ),
  );
}

export class Services implements Environment {
  readonly home: string;
  private container?: DependencyContainer;
  /** tsyringe wraps what a dependency throws in an error of its own. */
  private failure?: unknown;

  constructor(
    readonly seed: number,
    readonly step: string,
    private readonly registry: Registry,
    private readonly selected: Plan['services'],
    /** Collects the implementation of each token that the step asks for. */
    private readonly used: Record<string, string>,
  ) {
    this.home = registry.home;
  }

  readonly service = <Value>(token: Token<Value>): Value => {
    const container = this.open();
    return container.isRegistered(token)
      ? container.resolve<Value>(token)
      : (this.create(token) as Value);
  };

  construct(Class: PassClass): Pick<Pass<never>, 'run'> {
    if (Class.inject) return new Class(...(Class.inject.map(this.service) as never[]));
    try {
      return this.open().resolve(Class as unknown as new () => Pass<never>);
    } catch (error) {
      throw this.failure ?? error;
    }
  }

  private open(): DependencyContainer {
    if (this.container) return this.container;
    const { container, instanceCachingFactory } = loadTsyringe();
    this.container = container.createChildContainer();
    for (const { declaration } of this.registry.all('services')) {
      const useFactory = instanceCachingFactory(() => this.create(declaration.token));
      this.container.register(declaration.token, { useFactory });
    }
    return this.container;
  }

  private create(token: string): unknown {
    const { declaration, provider, load } = selectService(token, this.registry, this.selected);
    this.used[token] = declaration.name;
    try {
      return load().create(this);
    } catch (error) {
      const culprit = `service "${declaration.name}" of plugin "${provider.name}"`;
      this.failure = isDiagnostic(error) ? error : crashOf(culprit, error);
      throw this.failure;
    }
  }
}
