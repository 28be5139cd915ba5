/** The language of queues and guarded commands in which Gupta, Coelho and De Micheli describe an interface. */
import { adviseName, Scanner } from '@cosyra/ir';

export interface QueueSystem {
  queues: { name: string; width: number; depth: number }[];
  /** Of those that would do the same to one queue in one cycle, the first fires. */
  rules: Rule[];
}

export type Guard =
  /** `QUEUE.empty`, `QUEUE.full`, or any other name for an input. */
  | { kind: 'signal'; name: string }
  | { kind: 'not' | 'rises' | 'falls'; operand: Guard }
  | { kind: 'and'; operands: Guard[] };

export interface Rule {
  guard: Guard;
  queue: string;
  action: 'enqueue' | 'dequeue';
  /** What is enqueued: an input, or a number. */
  value?: string | bigint;
}

const LEXICON = { token: /([A-Za-z_][\w.]*)|(0x[\da-fA-F]+|\d+)|[^]/y, blank: /(?:\s+|\/\/.*)*/y };

export function parseQueues(text: string, file: string): QueueSystem {
  const scanner = new Scanner(text, { file, line: 1 }, LEXICON);
  const system: QueueSystem = { queues: [], rules: [] };
  while (!scanner.atEnd()) {
    if (scanner.oneOf(['queue', 'when']) === 'when') system.rules.push(parseRule(scanner, system));
    else parseDeclarations(scanner, system);
    scanner.expect(';');
  }
  return system;
}

function parseDeclarations(scanner: Scanner, { queues }: QueueSystem): void {
  const size = (): number => {
    scanner.expect('[');
    const [token, value] = [scanner.peek(), scanner.integer()];
    if (value < 1) scanner.fail('a size is at least 1', token);
    scanner.expect(']');
    return value;
  };
  const width = size();
  do {
    const [token, name] = [scanner.peek(), scanner.word()];
    if (queues.some((queue) => queue.name === name))
      scanner.fail(`the queue '${name}' is declared twice`, token);
    queues.push({ name, width, depth: size() });
  } while (scanner.accept(','));
}

function parseRule(scanner: Scanner, { queues }: QueueSystem): Rule {
  const known = queues.map(({ name }) => name);
  const demandQueue = (name: string, token = scanner.peek()): void => {
    if (!known.includes(name))
      scanner.fail(`there is no queue '${name}'; ${adviseName(name, known)}`, token);
  };
  const conjunction = (): Guard => {
    const operands = [factor()];
    while (scanner.accept('&')) operands.push(factor());
    scanner.expect(')');
    return { kind: 'and', operands };
  };
  const factor = (): Guard => {
    if (scanner.accept('!')) return { kind: 'not', operand: factor() };
    if (scanner.accept('(')) return conjunction();
    if (scanner.peek().text.includes('.')) demandQueue(scanner.peek().text.split('.')[0]);
    const operand: Guard = { kind: 'signal', name: scanner.word() };
    if (scanner.accept('+')) return { kind: 'rises', operand };
    return scanner.accept('-') ? { kind: 'falls', operand } : operand;
  };
  scanner.expect('(');
  const guard = conjunction();
  scanner.expect('do');
  demandQueue(scanner.peek().text);
  const [queue, action] = [scanner.word(), scanner.oneOf(['enqueue', 'dequeue'])];
  if (action === 'dequeue') return { guard, queue, action };
  return { guard, queue, action, value: scanner.accept('$') ? scanner.bigint() : scanner.word() };
}
