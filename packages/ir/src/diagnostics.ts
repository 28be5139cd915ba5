/** A place in an input. Lines and columns count from 1. */
export interface Location {
  file: string;
  line?: number;
  column?: number;
}

/** Something wrong: what it is, how to mend it, and where. */
export interface Problem {
  message: string;
  location?: Location;
  /** Related places, such as the other end of a conflict. */
  notes?: Problem[];
}

/** A failure that the user can mend. Anything else that a pass throws counts as a crash. */
export abstract class DiagnosticError extends Error implements Problem {
  abstract readonly exitStatus: 1 | 2;

  constructor(
    message: string,
    readonly location?: Location,
    readonly notes: Problem[] = [],
  ) {
    super(message);
    this.name = new.target.name;
  }
}

/** A bad or unsupported input, recipe or command line. */
export class InputError extends DiagnosticError {
  readonly exitStatus = 2;
}

/** A constraint that cannot be met, or a result that failed its check. */
export class CheckError extends DiagnosticError {
  readonly exitStatus = 1;
}

/** Writes `file:line:column`, as far as those are known. */
export function formatLocation({ file, line, column }: Location): string {
  if (line === undefined) return file;
  return column === undefined ? `${file}:${line}` : `${file}:${line}:${column}`;
}
