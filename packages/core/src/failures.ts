/** The ways in which a run fails, and the messages and exit status of each. */
import { formatLocation, type DiagnosticError, type Problem } from '@cosyra/ir';
import type { Message } from './contract';

export type ExitStatus = 0 | 1 | 2 | 70;

/** A fault in a pass, rather than in what it was given. */
export class Crash extends Error {
  constructor(
    message: string,
    readonly notes: Problem[] = [],
  ) {
    super(message);
  }
}

/** Goes by shape, because a plugin may have bundled its own copy of the error classes. */
export function isDiagnostic(error: unknown): error is DiagnosticError {
  const { exitStatus, notes } = (error ?? {}) as Partial<DiagnosticError>;
  return (exitStatus === 1 || exitStatus === 2) && Array.isArray(notes);
}

export function messageOf(error: unknown): string {
  return String((error as Partial<Error> | undefined)?.message ?? error);
}

/** Turns what `culprit` threw into a crash that names it and keeps the top of the stack. */
export function crashOf(culprit: string, error: unknown): Crash {
  const stack = String((error as Partial<Error> | undefined)?.stack ?? '').split('\n');
  const frames = stack.filter((line) => /^\s+at /.test(line)).slice(0, 6);
  const notes = frames.length > 0 ? [{ message: `it was thrown\n${frames.join('\n')}` }] : [];
  return new Crash(`${culprit} crashed: ${messageOf(error)}`, notes);
}

function flatten(severity: Message['severity'], { message, location, notes }: Problem): Message[] {
  const rest = (notes ?? []).flatMap((note) => flatten('note', note));
  return [{ severity, message, ...(location && { location }) }, ...rest];
}

export function describeFailure(error: unknown): { exitStatus: ExitStatus; messages: Message[] } {
  if (isDiagnostic(error)) {
    return { exitStatus: error.exitStatus, messages: flatten('error', error) };
  }
  const crash = error instanceof Crash ? error : crashOf('Cosyra', error);
  return { exitStatus: 70, messages: flatten('error', crash) };
}

/** What a terminal would obey rather than show. Tabs and line feeds pass. */
const CONTROL = /(?![\t\n])[\p{Cc}\u202a-\u202e\u2066-\u2069]/gu;

/** Writes `file:line:column: error: message`. */
export function formatMessage({ severity, message, location }: Message): string {
  const line = `${location ? formatLocation(location) : 'cosyra'}: ${severity}: ${message}`;
  return line.replace(CONTROL, (code) => `\\u${code.charCodeAt(0).toString(16).padStart(4, '0')}`);
}
