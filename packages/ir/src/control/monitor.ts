import type { Acceptor } from './automata';
import { evaluateGuard, type Logic } from './guards';

/** One cycle's value of each terminal. */
export type Valuation = (terminal: string) => boolean;

/** Follows a trace, with every state that each automaton may be in. */
export class TraceMonitor {
  private states: number[][];

  constructor(readonly acceptors: readonly Acceptor[]) {
    this.states = acceptors.map(({ initial }) => initial);
  }

  /** The first automaton that forbids this as the next symbol, if any does. */
  objector(symbol: Valuation): Acceptor | undefined {
    return this.acceptors.find((_, at) => this.after(symbol, at).length === 0);
  }

  step(symbol: Valuation): void {
    this.states = this.acceptors.map((_, at) => this.after(symbol, at));
  }

  private after(terminal: Valuation, at: number): number[] {
    const logic: Logic<boolean> = {
      terminal,
      not: (value) => !value,
      all: (values) => values.every(Boolean),
      any: (values) => values.some(Boolean),
    };
    const moves = this.states[at].flatMap((state) => this.acceptors[at].moves[state]);
    return [
      ...new Set(moves.filter(({ guard }) => evaluateGuard(guard, logic)).map(({ to }) => to)),
    ];
  }
}

/** The port and the bit that a terminal such as `mode[3]` stands for. */
export function bitNamedBy(terminal: string): { port: string; bit: number } {
  const [, port, bit = '0'] = /^(.*?)(?:\[(\d+)\])?$/.exec(terminal)!;
  return { port, bit: Number(bit) };
}
