/**
 * Teaches a simulator `send` and `receive`. A package counts the messages that have been sent on each
 * signal and taken by each receiver, and each process gets procedures that wait on those counts. A
 * receiver reads a variable that hides the signal, so that it keeps what it took. All of it stands
 * between `translate_off` and `translate_on`, so a reader for synthesis sees the design as it was.
 */
import { actionsIn, type Location } from '@cosyra/ir';
import { isCall, type Draft, type DraftProcess } from '../draft';
import type { ObjectDeclaration, Statement } from '../parse/syntax';
import { extentOf } from '../parse/tokens';
import type { Compiled } from '../read';
import { Edits, indented } from './edits';
import { LINK_ROUTINES } from './link-routines';
import { nodesIn } from '../parse/walk';
import { processesIn, signalNamed, type WrittenProcess } from './survey';

const OPENING = '-- pragma translate_off (messages for a simulator; rewritten by each run)';
const CLOSING = '-- pragma translate_on';

export function withoutLinks(text: string): string {
  const block =
    /^[ \t]*-- pragma translate_off \(messages for a simulator[^]*?-- pragma translate_on\n+/gm;
  return text.replace(block, '').replace(/, via => cosyra_\d+/g, '');
}

type Callee = 'send' | 'receive';

interface Message {
  statement: Statement;
  callee: Callee;
  signals: ObjectDeclaration[];
}

const callsIn = ({ body }: DraftProcess) =>
  actionsIn(body).filter((action) => isCall(action, 'send', 'receive'));

/** Gives the place of a call that it cannot serve, if there is one. */
export function withLinks(text: string, { units, draft }: Compiled): string | Location {
  const edits = new Edits(text);
  const links = new Links(draft);
  for (const process of processesIn(units.flat(), draft)) {
    const messages = messagesOf(process);
    const calls = process.instances.flatMap(callsIn);
    const stray = calls.find(
      (call) => !messages.some((it) => it.statement.location === call.location),
    );
    if (stray) return stray.location!;
    if (calls.length === 0) continue;
    const used = messages.filter((it) =>
      calls.some(({ location }) => location === it.statement.location),
    );
    const margin = `${edits.marginAt(extentOf(process.statement).start)}  `;
    const lines = declarationsFor(process, messages, used, links, edits);
    edits.addAfter(process.statement.opening!, [OPENING, ...lines, CLOSING], margin);
  }
  return [OPENING, ...links.packageText(), CLOSING, '', edits.apply()].join('\n');
}

/** Those whose signals the process can see by their own names. */
function messagesOf(process: WrittenProcess): Message[] {
  return (nodesIn(process.statement) as Statement[]).flatMap((statement) => {
    if (statement.kind !== 'call' || statement.call.kind !== 'apply') return [];
    const { prefix, associations } = statement.call;
    const callee = prefix.kind === 'name' && prefix.name;
    if (callee !== 'send' && callee !== 'receive') return [];
    const signals = associations
      .filter((_, at) => callee === 'receive' || at % 2 === 0)
      .map(({ value }) => (value.kind === 'name' ? signalNamed(value.name, process) : undefined));
    return signals.every((it) => it !== undefined) ? [{ statement, callee, signals }] : [];
  });
}

function declarationsFor(
  process: WrittenProcess,
  messages: Message[],
  used: Message[],
  links: Links,
  edits: Edits,
): string[] {
  const keyOf = ({ callee, signals }: Message): string =>
    [callee, ...signals.map((it) => it.name)].join();
  const forms = [...new Map(messages.map((message) => [keyOf(message), message])).values()];
  const lines = [`use work.${links.name}.all;`];
  const signalsOf = (callee?: Callee): ObjectDeclaration[] => [
    ...new Set(
      forms.filter((it) => (callee ?? it.callee) === it.callee).flatMap((it) => it.signals),
    ),
  ];
  const constants = signalsOf().map((signal) => {
    const message = used.find(({ signals }) => signals.includes(signal));
    const ends = process.instances.flatMap((instance) => {
      const call = callsIn(instance).find(
        ({ location }) => location === message?.statement.location,
      );
      const operand =
        call?.operands[message!.signals.indexOf(signal) * (call.callee === 'send' ? 2 : 1)];
      return operand?.kind === 'signal' ? [{ instance, carried: operand.name }] : [];
    });
    const isSent = signalsOf('send').includes(signal);
    const numbers = ends.map(({ instance, carried }) => ({
      path: instance.path,
      number: isSent ? links.linkOf(carried) : links.takerOf(carried, instance.name),
    }));
    const number = numberFor(process, numbers, links.spare(isSent));
    return `constant ${endOf(signal)} : natural := ${number};`;
  });
  lines.push(constants.join(' '));
  forms.forEach((form, at) => {
    const isRivalled = forms.some(
      (other) =>
        other !== form &&
        other.callee === form.callee &&
        other.signals.length === form.signals.length,
    );
    const via = isRivalled ? [`via : cosyra_via_${at}`] : [];
    if (isRivalled) lines.push(`type cosyra_via_${at} is (cosyra_${at});`);
    for (const { statement } of messages.filter((it) => isRivalled && keyOf(it) === keyOf(form)))
      edits.insert(
        edits.source.lastIndexOf(')', extentOf(statement).end - 1),
        `, via => cosyra_${at}`,
      );
    lines.push(...(form.callee === 'send' ? sendText : receiveText)(form.signals, via, edits));
  });
  const copies = signalsOf('receive').map(
    ({ spelling, subtype, value }) =>
      `variable ${spelling} : ${edits.textOf(subtype)}${value ? ` := ${edits.textOf(value)}` : ''};`,
  );
  return copies.length > 0 ? [...lines, copies.join(' ')] : lines;
}

const endOf = ({ spelling }: ObjectDeclaration): string => `link_end_${spelling}`;

/** The instances of a process tell themselves apart by their paths. The longest is tried first. */
function numberFor(
  { statement, instances }: WrittenProcess,
  numbers: { path: string; number: number }[],
  spare: () => number,
): string {
  if (instances.length === 1) return `${numbers[0]?.number ?? spare()}`;
  const own = `${statement.label!.spelling}'path_name`;
  return numbers
    .toSorted((one, other) => one.path.length - other.path.length)
    .reduce(
      (rest, { path, number }) => `link_at(${own}, "_${path.toLowerCase()}_", ${number}, ${rest})`,
      `${numbers.length < instances.length ? spare() : 0}`,
    );
}

function endsOf(signals: ObjectDeclaration[]): string {
  return `(${signals.length === 1 ? '0 => ' : ''}${signals.map(endOf).join(', ')})`;
}

function sendText(signals: ObjectDeclaration[], via: string[], edits: Edits): string[] {
  const formals = signals.map(({ subtype }, at) => {
    const type = edits.textOf(subtype);
    return `signal link_s${at} : out ${type}; link_v${at} : ${type}`;
  });
  const posts = signals.map(
    (it, at) => `link_s${at} <= link_v${at}; link_count(link_sent(${endOf(it)}));`,
  );
  return [
    `procedure send(${[...formals, ...via].join('; ')}) is`,
    `  begin ${posts.join(' ')} link_await(${endsOf(signals)}); end;`,
  ];
}

function receiveText(signals: ObjectDeclaration[], via: string[], edits: Edits): string[] {
  const formals = signals.map(({ subtype }, at) => `link_v${at} : out ${edits.textOf(subtype)}`);
  const head = `procedure receive(${[...formals, ...via].join('; ')}) is`;
  const [first] = signals;
  if (signals.length === 1)
    return [
      head,
      `  begin link_take(link_taken(${endOf(first)}), ${endOf(first)}); link_v0 := ${first.spelling}; end;`,
    ];
  const takes = signals.map(
    (it, at) =>
      `if link_turn = ${endOf(it)} then link_v${at} := ${it.spelling}; link_count(link_taken(${endOf(it)})); end if;`,
  );
  return [
    `${head} variable link_due : link_counts(1 to ${signals.length}) := ${endsOf(signals)}; variable link_turn : natural;`,
    `  begin for link_each in link_due'range loop link_choose(link_due, link_turn); ${takes.join(' ')} end loop; end;`,
  ];
}

/** A link is a signal that carries messages, and a taker is one of its receivers. */
class Links {
  readonly name: string;
  private readonly links: string[] = [];
  private readonly takers: { link: number; receiver: string }[] = [];

  constructor(private readonly draft: Draft) {
    this.name = `${draft.name}_links`;
  }

  linkOf(signal: string): number {
    return this.links.includes(signal) ? this.links.indexOf(signal) : this.links.push(signal) - 1;
  }

  takerOf(signal: string, receiver: string): number {
    return this.takers.push({ link: this.linkOf(signal), receiver }) - 1;
  }

  /** For a call that is never reached, but still makes a driver. */
  spare(isSent: boolean): () => number {
    const unused = (): string => `-${this.links.length}`;
    return () => (isSent ? this.linkOf(unused()) : this.takerOf(unused(), ''));
  }

  packageText(): string[] {
    const ports = this.draft.signals.filter((it) => it.direction && this.links.includes(it.name));
    const ends = ports.map(({ name, direction }) => {
      const number = direction === 'in' ? this.linkOf(name) : this.takerOf(name, 'bench');
      return `constant ${name}_link : natural := ${number};`;
    });
    const table = this.takers.map(({ link }, at) => `${at} => ${link}`).join(', ');
    return [
      `package ${this.name} is`,
      ...indented([
        'type link_counts is array (natural range <>) of natural;',
        `signal link_sent : link_counts(0 to ${this.links.length - 1}) := (others => 0);`,
        `signal link_taken : link_counts(0 to ${this.takers.length - 1}) := (others => 0);`,
        `constant link_of_taker : link_counts(link_taken'range) := (${table});`,
        'constant link_time : time := 1 ns;',
        ...ends,
        ...LINK_ROUTINES.map(([head]) => `${head};`),
      ]),
      'end;',
      '',
      `package body ${this.name} is`,
      ...indented(LINK_ROUTINES.flatMap(([head, ...body]) => [`${head} is`, ...body, 'end;'])),
      'end;',
    ];
  }
}
