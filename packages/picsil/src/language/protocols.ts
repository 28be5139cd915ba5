import { compound, signal, type Action, type Term } from '@cosyra/ir/portable';
import type { Pin } from '../check/flatten';

/** What a process does to use its flows. Whoever builds the other side of each flow supplies this. */
export interface Protocols {
  /** A name for a variable, which no port has. */
  fresh(stem: string): string;
  /** Of a continuous flow. */
  port(pin: Pin): Term;
  waiting(pin: Pin): Term;
  send(pin: Pin, value: Term): Action;
  receive(pin: Pin, target: Term): Action;
  load(pin: Pin, address: Term, target: Term): Action;
  store(pin: Pin, address: Term, value: Term): Action;
  /** `output` is a pin of the router. */
  lock(pin: Pin, output: Pin): Action;
  unlock(pin: Pin): Action;
  report(pin: Pin): Action;
}

const nothing = (): Action => compound('serial', []);

/** For a translation that only checks. */
export const UNWIRED: Protocols = {
  fresh: (stem) => stem,
  port: ({ name, net }) => signal(name, net.type.width),
  waiting: ({ name }) => signal(name, 1),
  send: nothing,
  receive: nothing,
  load: nothing,
  store: nothing,
  lock: nothing,
  unlock: nothing,
  report: nothing,
};
