/** What a caller asks of a run, and what it gets back. */
import type { Design } from '@cosyra/ir';
import type { Message, Options, Plugin, RunReport, SourceFile, StepReport } from '../contract';
import type { ExitStatus } from '../failures';
import type { Catalogue } from '../plugins/catalogue';
import type { Disk } from '../read/disk';
import type { Setting } from '../recipe/values';

/** A flow with the caller's changes. */
export interface FlowRequest {
  /** A flow's name, a recipe's path, or a recipe itself. */
  flow: string | SourceFile;
  /** Values for parameters and for `STEP.OPTION`. */
  set?: Options | Setting[];
  /** The pass to use in a step, by the step's id. */
  use?: Record<string, string>;
  skip?: string[];
  /** Paths, packages, or plugins themselves. */
  plugins?: (string | Plugin)[];
  /** The built-in plugins, if they are to be other than those of this installation. */
  catalogue?: Catalogue;
  /** Loads no plugin that only a recipe names, as befits a recipe from elsewhere. */
  ignoresRecipePlugins?: boolean;
  /** Serves the recipes, the inputs and what passes read; the machine's own disk by default. */
  disk?: Disk;
}

export interface RunRequest extends FlowRequest {
  /** Paths, or files that are already in memory. */
  inputs?: (string | SourceFile)[];
  /** The output folder. Without one, nothing is written to disk. */
  output?: string;
  seed?: number;
  from?: string;
  to?: string;
  /** Ids of steps, or `all`, after which the design is written under `dumps/`. */
  dumpAfter?: string[];
  /** Dumps the design after each step that changed it. */
  dumpOnChange?: boolean;
  observers?: Observer[];
  /** Fails the step that is waiting, with the signal's reason as its error. */
  signal?: AbortSignal;
}

/** Watches a run. It must leave the design alone. */
export interface Observer {
  message?(message: Message): void;
  beforeStep?(id: string, design: Design): void;
  /** Called for each round of each step that ran, even one whose result fails its check. `warn` adds to the report. */
  afterStep?(step: StepReport, design: Design, warn: (message: string) => void): void;
}

export type Contents = string | Uint8Array;

export interface RunResult {
  exitStatus: ExitStatus;
  report: RunReport;
  /** After a failure, the design as the last good step left it. */
  design: Design;
  /** What the run wrote, by its name in the output folder. */
  files: Map<string, Contents>;
}
