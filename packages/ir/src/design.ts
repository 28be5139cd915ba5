import type { Application } from './application/model';
import type { Control } from './control/model';
import type { Dataflow, OperationTimetable, UnitLibrary } from './dataflow/model';
import type { Problem } from './diagnostics';
import type { Program } from './functions/model';
import type { Hardware } from './hardware/model';
import type { Implementations } from './implementations/model';
import type { Network, Placements, Traffic } from './noc/model';
import type { Partitioning } from './partition/model';
import type { Platform } from './platform/model';
import type { Processes } from './processes/model';
import type { ReuseGraph } from './reuse/model';
import type { Software } from './software/model';
import type { Stream } from './stream/model';
import type { Synthesis } from './synthesis/model';
import type { Threading } from './threads/model';
import type { Verification } from './verification';

export type Json = null | boolean | number | string | Json[] | { [key: string]: Json };

/** The ways of looking at a design. */
export interface Views {
  /** The program as it was read. No pass changes it, so that every later view can be held to it. */
  specification: Program;
  processes: Processes;
  control: Control;
  functions: Program;
  synthesis: Synthesis;
  hardware: Hardware;
  verification: Verification;
  stream: Stream;
  partition: Partitioning;
  threads: Threading;
  software: Software;
  application: Application;
  platform: Platform;
  implementations: Implementations;
  traffic: Traffic;
  network: Network;
  placements: Placements;
  reuse: ReuseGraph;
  dataflow: Dataflow;
  units: UnitLibrary;
  timetable: OperationTimetable;
}

export type ViewName = keyof Views;

/** Everything that is known about one design, as plain JSON data. */
export interface Design extends Partial<Views> {
  name: string;
  /**
   * What passes have established beyond the presence of views, such as `memories-split`.
   * The pass manager keeps this list from the passes' declarations.
   */
  properties: string[];
  /** Each plugin's private data, under the plugin's name. Other passes leave it alone. */
  annotations: Record<string, Json>;
}

export function emptyDesign(name: string): Design {
  return { name, properties: [], annotations: {} };
}

/** What the core needs of a view. It shares no code with the passes whose results it judges. */
export interface ViewDefinition<View> {
  /** Other views that this one describes. It is checked again whenever one of them changes. */
  dependsOn?: ViewName[];
  /** Finds what is wrong. It checks shape first, so that a broken view never crashes it. */
  check(view: View, design: Design): Problem[];
  /** The text form, for dumps and tests. */
  print(view: View): string;
  /** Reads the text form back. `origin` locates the first line, for messages. */
  parse(text: string, origin: { file: string; line: number }): View;
  /** The figures that a run reports for this view. */
  measure?(view: View, design: Design): Record<string, number>;
  /** The features present that a pass must honour, such as `deadlines`. */
  features?(view: View, design: Design): string[];
}
