/** Keeps the findings up to date with the text, and knows which objects they mark. */
import type { RunMessage } from '@cosyra/editor/protocol';
import { parseDocument, type Finding, type Id } from '@cosyra/picsil';
import type { CheckOrder, CheckReply } from './check-worker';
import { Signal } from './dom';
import { containersOf, drawnId, spotAt } from './places';
import { server } from './server';
import type { Session } from './session';

const DELAY_MILLISECONDS = 250;

export class Checker {
  readonly changed = new Signal();
  findings: Finding[] = [];
  /** The text that the findings are about. */
  text?: string;
  private readonly worker = new Worker('check-worker.js');
  private readonly included: CheckOrder['included'] = new Map();
  private marks = new Map<Id, Finding['severity']>();
  private own: Finding[] = [];
  private lastRun?: { text: string; messages: RunMessage[] };
  private timer?: number;
  private isBusy = false;

  constructor(private readonly session: Session) {
    session.changed.listen(() => {
      clearTimeout(this.timer);
      if (!this.isCurrent) this.timer = setTimeout(() => void this.check(), DELAY_MILLISECONDS);
    });
    // The user may have edited an included file meanwhile.
    addEventListener('focus', () => {
      if (this.included.size === 0) return;
      this.included.clear();
      void this.check();
    });
    void this.check();
  }

  get isCurrent(): boolean {
    return this.text === this.session.text;
  }

  severityOf(id: Id): Finding['severity'] | undefined {
    return this.marks.get(id);
  }

  /** What a run says about places in a text is marked too, until the text changes. */
  addRun(text: string, messages: RunMessage[]): void {
    this.lastRun = { text, messages };
    if (this.isCurrent) this.publish();
  }

  private async check(): Promise<void> {
    if (this.isBusy) return;
    this.isBusy = true;
    let text: string;
    do {
      text = this.session.text;
      this.own = this.session.fault ? [this.session.fault] : await this.findingsOf(text);
    } while (text !== this.session.text);
    this.isBusy = false;
    this.text = text;
    this.publish();
  }

  private async findingsOf(text: string): Promise<Finding[]> {
    const { worker, included, session } = this;
    for (;;) {
      const { findings, wanted } = await new Promise<CheckReply>((resolve) => {
        worker.onmessage = ({ data }: MessageEvent<CheckReply>) => resolve(data);
        worker.postMessage({ file: session.file, text, included } satisfies CheckOrder);
      });
      if (wanted === undefined) return findings;
      const found = await server.include(wanted).catch(() => undefined);
      included.set(wanted, found?.version ? found.text : undefined);
    }
  }

  private findingsOfRun(): Finding[] {
    const { file, text, fault } = this.session;
    if (fault || this.lastRun?.text !== text) return [];
    const { document, places } = parseDocument(text, file);
    return this.lastRun.messages.flatMap(({ severity, message, location }) =>
      severity !== 'note' &&
      location?.file === file &&
      location.line &&
      !this.own.some((each) => each.message === message)
        ? { severity, message, ...spotAt(document, places, location) }
        : [],
    );
  }

  private publish(): void {
    const all = [...this.own, ...this.findingsOfRun()];
    this.findings = ['error', 'warning'].flatMap((kind) =>
      all.filter(({ severity }) => severity === kind),
    );
    this.marks = new Map();
    for (const { id, severity } of this.findings)
      for (const each of [id, drawnId(id), ...containersOf(this.session.document, id)])
        if (!this.marks.has(each)) this.marks.set(each, severity);
    this.changed.raise();
  }
}
