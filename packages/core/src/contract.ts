/** The plugin contract. Built-in plugins use this and nothing more. */
import type { Design, Location, ViewName } from '@cosyra/ir';
import type { OptionsOf } from './options-type';

/** A JSON Schema. `default` fills in a missing option, and an unlisted option is refused. */
export type OptionsSchema = Readonly<Record<string, unknown>>;

export type Options = Record<string, unknown>;

/** A view's name, or a property such as `memories-split` that some pass provides. */
export type Fact = ViewName | (string & {});

type Awaitable<Value> = Value | Promise<Value>;

export interface Plugin {
  name: string;
  passes?: (Pass<never> | PassClass)[];
  readers?: Reader<never>[];
  emitters?: Emitter<never>[];
  services?: Service<unknown>[];
  analyses?: Analysis<unknown>[];
  /** Recipes by flow name, as YAML text. */
  flows?: Record<string, string>;
}

/** What is known of a pass before it runs. Help, schemas and the order check all come from this. */
export interface PassDeclaration {
  /** In kebab-case, and named for its effect. */
  name: string;
  summary: string;
  /** Passes that need and provide the same facts can stand in for one another. */
  needs?: readonly Fact[];
  provides?: readonly Fact[];
  /**
   * Views and properties that the pass makes stale. The manager removes them before it runs or,
   * if the pass needs them, afterwards.
   */
  invalidates?: readonly Fact[];
  /**
   * The features of its input that the pass takes into account, such as `deadlines`. Given a design
   * with another, the manager refuses to run it. A pass without this list decides nothing that a
   * feature could bear on, and runs on any design.
   */
  honours?: readonly string[];
  options?: OptionsSchema;
}

export interface Pass<Chosen = Options> extends PassDeclaration {
  /** Changes the design in place. The manager finds out what changed, and checks it. */
  run(design: Design, context: Context<Chosen>): Awaitable<void>;
}

/** A pass that the container constructs, so that its services can be injected. */
export interface PassClass {
  readonly declaration: PassDeclaration;
  /** The constructor's services, for code without the decorators `@injectable` and `@inject`. */
  readonly inject?: readonly Token<unknown>[];
  new (...services: never[]): Pick<Pass<never>, 'run'>;
}

export interface SourceFile {
  /** As the user named it. */
  path: string;
  /** Decoded, with every line ending in `\n`. */
  text: string;
}

/** Reads one format for the `read` pass, which hands it all the inputs that it claims at once. */
export interface Reader<Chosen = Options> {
  name: string;
  summary: string;
  /** In lower case, with the dot. */
  extensions: readonly string[];
  provides: readonly Fact[];
  options?: OptionsSchema;
  /** Decides by content when no reader, or more than one, claims the extension. */
  recognises?(file: SourceFile): boolean;
  read(files: SourceFile[], design: Design, context: Context<Chosen>): Awaitable<void>;
}

/** Writes files and leaves the design alone. A recipe can name it as a step, like a pass. */
export interface Emitter<Chosen = Options> {
  name: string;
  summary: string;
  needs?: readonly Fact[];
  options?: OptionsSchema;
  /** Also runs unasked at the end of a run that meets its needs: a good run, or any run. */
  automatic?: 'on-success' | 'always';
  emit(design: Design, context: EmitterContext<Chosen>): Awaitable<void>;
}

/** A result that is computed on demand and kept until one of the views that it needs changes. */
export interface Analysis<Result> {
  name: string;
  summary: string;
  needs: readonly ViewName[];
  compute(design: Design): Result;
}

/** A tsyringe token that remembers the type of its service. */
export type Token<Value> = string & { readonly service?: Value };

/** One implementation of a token. A recipe selects among them by name, under `services`. */
export interface Service<Value> {
  token: Token<Value>;
  name: string;
  summary: string;
  /** Serves when the recipe selects nothing. */
  isDefault?: boolean;
  /** Called at most once for each step, and only if the step asks for the service. */
  create(environment: Environment): Value;
}

/** What services and passes alike may draw on. */
export interface Environment {
  /** The run's seed. */
  readonly seed: number;
  /** The step's id. With the seed, it gives each step a random stream of its own. */
  readonly step: string;
  /** The folder that Cosyra is installed in, which holds `flows` and `libraries`. */
  readonly home: string;
  service<Value>(token: Token<Value>): Value;
}

export interface Context<Chosen = Options> extends Environment {
  /** Validated, with defaults filled in. An option of `format: 'path'` is ready to open. */
  readonly options: Chosen;
  /** Describes the design as the pass received it, so ask before changing anything. */
  analysis<Result>(analysis: Analysis<Result> | string): Result;
  /** Another pass, for a search to call on its candidates. An unknown name or option is refused. */
  pass(name: string, options?: Options): InnerPass;
  /** A flow, by name or path, for a pass to run on designs of its own. */
  flow(name: string, parameters?: Options): Promise<InnerFlow>;
  /** Sets a figure of the run, under `metrics` in `report.json`. */
  metric(name: string, value: number): void;
  /** Adds to a counter of this step. */
  count(name: string, amount?: number): void;
  warn(message: string, location?: Location): void;
  /** Reads a further input, decoded as the main inputs are. */
  readFile(path: string): SourceFile;
  /** What is at a path, if anything, on the disk that `readFile` reads. */
  kindOf(path: string): 'file' | 'folder' | undefined;
  /** Writes a file under the output folder. */
  writeFile(name: string, contents: string | Uint8Array): void;
}

/** It draws on the step's services. Its metrics, counters, warnings and files are dropped. */
export interface InnerPass {
  readonly declaration: PassDeclaration;
  /**
   * Runs the pass on a design of the caller's, which it changes in place and which is not checked.
   * Refuses one that lacks what the pass needs, or has a feature that it does not honour.
   */
  run(design: Design): Promise<void>;
}

/** Its passes run as inner ones. Its readers, emitters and choice of services are left out. */
export type InnerFlow = Pick<InnerPass, 'run'>;

export interface EmitterContext<Chosen = Options> extends Context<Chosen> {
  /** The run so far. */
  readonly report: RunReport;
}

/** The contents of `report.json`. */
export interface RunReport {
  status: 'ok' | 'failed';
  flow: string;
  inputs: string[];
  seed: number;
  parameters: Options;
  metrics: Record<string, number>;
  steps: StepReport[];
  messages: Message[];
  /** What the run wrote, relative to the output folder. */
  files: string[];
}

export interface StepReport {
  id: string;
  pass: string;
  status: 'ok' | 'failed' | 'skipped';
  /** Why it was skipped. */
  reason?: string;
  /** How often it ran, if it is repeated. Its time and counters are totals. */
  rounds?: number;
  seconds: number;
  /** The views that it changed. */
  changed: string[];
  counters: Record<string, number>;
}

export interface Message {
  severity: 'error' | 'warning' | 'note';
  message: string;
  location?: Location;
}

/**
 * One that is written in place, and so takes the type of its options from its schema, or one that
 * was typed elsewhere. The latter's hook has no signature, which would compete with the former's.
 */
type Written<InPlace, Hook extends string, Schema> =
  | (Omit<InPlace, 'options'> & { options?: Schema })
  | (Omit<InPlace, 'options' | Hook> & { options?: Schema } & Record<Hook, CallableFunction>);

/** Gives a plugin its type, and `context.options` in each hook the type that its schema implies. */
export function definePlugin<
  const Passes extends readonly unknown[],
  const Readers extends readonly unknown[],
  const Emitters extends readonly unknown[],
>(
  plugin: Omit<Plugin, 'passes' | 'readers' | 'emitters'> & {
    passes?: {
      [At in keyof Passes]: Written<Pass<OptionsOf<Passes[At]>>, 'run', Passes[At]> | PassClass;
    };
    readers?: {
      [At in keyof Readers]: Written<Reader<OptionsOf<Readers[At]>>, 'read', Readers[At]>;
    };
    emitters?: {
      [At in keyof Emitters]: Written<Emitter<OptionsOf<Emitters[At]>>, 'emit', Emitters[At]>;
    };
  },
): Plugin {
  return plugin as unknown as Plugin;
}

/** Gives a pass its type, and `context.options` the type `Chosen`. */
export function definePass<Chosen = Options>(pass: Pass<Chosen>): Pass<Chosen> {
  return pass;
}
