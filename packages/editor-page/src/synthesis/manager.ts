/** The synthesis manager: a flow and its few options, start and stop, progress, and the results. */
import { FLOWS } from '@cosyra/editor/protocol';
import type {
  FlowName,
  FlowOption,
  OfferedFlow,
  RunMessage,
  RunOrder,
  RunState,
  Setting,
  SideRole,
} from '@cosyra/editor/protocol';
import type { Location } from '@cosyra/ir/portable';
import type { Checker } from '../checker';
import { box, button, element, fill, hint, type Child } from '../dom';
import type { TrackedFile } from '../files';
import { checkbox, choice, field, heading, refill, Tabs, textInput } from '../panels/controls';
import { complain } from '../popups';
import { server } from '../server';
import type { Session } from '../session';
import { PadDialog } from './pads';
import { fileOf, Results } from './results';
import { SideText } from './side-text';

const POLL_MILLISECONDS = 300;
const OUTCOMES = { running: 'Running', ok: 'Done', failed: 'Failed', stopped: 'Stopped' };

type Pane = keyof Results['panes'] | 'Vectors' | 'Pads' | 'Pins';

export class SynthesisManager {
  readonly element: HTMLElement;
  private readonly options = box('fields');
  private readonly starter = button('Start', () => this.start().catch(complain), {
    className: 'primary',
  });
  private readonly stopper = button('Stop', () => server.stop().catch(complain), {
    disabled: true,
  });
  private readonly outcome = element('span', { role: 'status' });
  private readonly bar = element('progress', { hidden: true });
  private readonly log = box('log');
  private readonly staleness = element(
    'div',
    { className: 'banner', hidden: true },
    'The design has changed since this run.',
  );
  private readonly results = new Results();
  private readonly texts: Record<'Vectors' | 'Pins', SideText>;
  private readonly pads: PadDialog;
  private readonly tabs: Tabs<Pane>;
  private flow: FlowName = 'simulate';
  private readonly settings = new Map<string, Setting>();
  private readonly unused = new Set<SideRole>();
  private run?: RunState;
  /** The design as this page gave it to the run of this number. */
  private given?: { number: number; text: string };

  constructor(
    private readonly session: Session,
    private readonly checker: Checker,
    private readonly files: Record<SideRole, TrackedFile>,
    private readonly goTo: (location: Location) => void,
  ) {
    this.texts = {
      Vectors: new SideText(files.vectors, {
        label: 'Insert the ports',
        advice:
          'A row that names the ports, then a row for each cycle. Without vectors, the inputs are random.',
        make: () => this.template(),
      }),
      Pins: new SideText(files.pins, {
        label: "Take the last run's",
        advice: 'set_io clk J3',
        make: async () => {
          const file = fileOf(this.run, '.pcf');
          if (!file) throw new Error('run the flow for the iCE40 first');
          return server.output(file);
        },
      }),
    };
    this.pads = new PadDialog(files.pads, (pads) =>
      server.draft({ ...this.orderOf('layout'), texts: { design: session.text, pads } }),
    );
    const inputs = {
      Vectors: this.texts.Vectors.element,
      Pads: this.pads.element,
      Pins: this.texts.Pins.element,
    };
    this.tabs = new Tabs<Pane>({ ...this.results.panes, ...inputs }, () => this.draw());
    const controls = box(
      'controls-of-run',
      box('row', this.starter, this.stopper, this.outcome),
      this.bar,
    );
    this.element = box(
      'synthesis',
      box('manager', this.options, controls, this.log),
      box('column', this.tabs.bar, this.staleness, this.tabs.body),
    );
    for (const file of Object.values(files)) file.holder.changed.listen(() => this.drawOptions());
    session.changed.listen(() => this.drawStaleness());
    this.drawOptions();
  }

  /** Brings the pane that is in view up to date. */
  draw(): void {
    if (this.element.hidden) return;
    this.drawStaleness();
    if (this.tabs.current === 'Pads') void this.pads.load();
    else void this.results.draw(this.tabs.current);
  }

  /** Takes the state that the server reports, which may be that of a run from before a reload. */
  update(run?: RunState): void {
    const old = this.run;
    if (
      !run ||
      (old && (run.number < old.number || (run.number === old.number && old.status !== 'running')))
    )
      return;
    this.run = run;
    const isRunning = run.status === 'running';
    [this.starter.disabled, this.stopper.disabled] = [isRunning, !isRunning];
    Object.assign(this.bar, { hidden: !isRunning, value: run.progress });
    Object.assign(this.outcome, {
      className: run.status,
      textContent: `${OUTCOMES[run.status]}, ${run.seconds.toFixed(1)} s`,
    });
    this.drawLog(run);
    if (old?.number === run.number && isRunning) return;
    this.results.take(run);
    this.drawStaleness();
    if (isRunning) void this.follow();
    else this.conclude(run);
    if (this.tabs.current !== 'Pads') void this.results.draw(this.tabs.current);
  }

  private drawStaleness(): void {
    const { given, run, session } = this;
    const isStale =
      given !== undefined && given.number === run?.number && given.text !== session.text;
    this.staleness.hidden = !isStale || !(this.tabs.current in this.results.panes);
  }

  private async follow(): Promise<void> {
    while (this.run?.status === 'running') {
      await new Promise((resolve) => setTimeout(resolve, POLL_MILLISECONDS));
      // The page's own watch says so if the server has gone.
      this.update((await server.status().catch(() => undefined))?.run);
    }
  }

  private conclude(run: RunState): void {
    if (this.given?.number === run.number) this.checker.addRun(this.given.text, run.messages);
    for (const text of Object.values(this.texts)) text.mark(run.messages);
    if (run.flow === 'simulate' && fileOf(run, '.vcd'))
      this.tabs.show(this.tabs.current === 'Trace' ? 'Trace' : 'Waveforms');
    else if (run.status === 'ok') this.tabs.show('Report');
  }

  private async start(): Promise<void> {
    const order = this.orderOf(this.flow);
    const run = await server.start(order);
    this.given = { number: run.number, text: order.texts.design };
    this.update(run);
  }

  private async template(): Promise<string> {
    const { text, messages } = await server.draft({
      flow: 'simulate',
      settings: {},
      texts: { design: this.session.text },
    });
    if (text === undefined)
      throw new Error(messages.find(({ severity }) => severity === 'error')?.message);
    // That line is advice for the command line.
    return text.replace(/^#.*--set.*\n/, '');
  }

  private valueOf(flow: FlowName, { name, initial }: FlowOption): Setting {
    return this.settings.get(`${flow} ${name}`) ?? initial;
  }

  private isUsed(role: SideRole): boolean {
    return !this.unused.has(role) && this.files[role].holder.text.trim() !== '';
  }

  private orderOf(flow: FlowName): RunOrder {
    const { options, files }: OfferedFlow = FLOWS[flow];
    const texts = files
      .filter((role) => this.isUsed(role))
      .map((role) => [role, this.files[role].holder.text]);
    return {
      flow,
      settings: Object.fromEntries(
        options.map((option) => [option.name, this.valueOf(flow, option)]),
      ),
      texts: { design: this.session.text, ...Object.fromEntries(texts) },
    };
  }

  private drawOptions(): void {
    const { options, files }: OfferedFlow = FLOWS[this.flow];
    const flows = Object.entries(FLOWS).map(([value, { title }]) => ({
      value: value as FlowName,
      text: title,
    }));
    const choose = (flow: FlowName): void => {
      this.flow = flow;
      this.drawOptions();
    };
    const uses = files.map((role) => {
      const use = (isOn: boolean): unknown =>
        isOn ? this.unused.delete(role) : this.unused.add(role);
      if (this.files[role].holder.text.trim())
        return checkbox(`Use the ${role}`, this.isUsed(role), use);
      return hint(
        role === 'vectors'
          ? 'With no vectors, the inputs are random.'
          : `The ${role} are assigned automatically.`,
      );
    });
    refill(
      this.options,
      heading('Synthesis manager'),
      field('Flow', choice('Flow', this.flow, flows, choose)),
      options.map((option) => this.controlOf(option)),
      uses,
    );
  }

  private controlOf(option: FlowOption): Child {
    const { flow } = this;
    const { name, label, initial, choices = [] } = option;
    const value = this.valueOf(flow, option);
    const set = (next: Setting): void => {
      this.settings.set(`${flow} ${name}`, next);
      if (name === 'frame') this.tabs.show('Pads');
    };
    if (typeof value === 'boolean') return checkbox(label, value, set);
    if (Array.isArray(value)) {
      const toggle = (item: string, isOn: boolean): void =>
        set(
          choices.filter((each) =>
            each === item ? isOn : (this.valueOf(flow, option) as string[]).includes(each),
          ),
        );
      return field(
        label,
        box(
          'row wrap',
          choices.map((item) => checkbox(item, value.includes(item), (isOn) => toggle(item, isOn))),
        ),
      );
    }
    if (choices.length > 0) return field(label, choice(label, String(value), choices, set));
    // The flow reads the text as the type that it declares, and says what is wrong with it.
    return field(
      label,
      textInput(label, String(value), set, { placeholder: String(initial || 'by device') }),
    );
  }

  private drawLog({ flow, steps, messages, status }: RunState): void {
    const rows = steps.map(({ id, seconds }) => {
      const state =
        seconds !== undefined ? `${seconds.toFixed(2)} s` : status === 'running' ? '…' : status;
      return box(`step ${seconds === undefined ? status : ''}`, id, element('small', {}, state));
    });
    const log = box(
      '',
      heading(FLOWS[flow].title),
      rows,
      messages.map((message) => this.messageRow(message)),
    );
    if (log.isEqualNode(this.log.firstChild)) return;
    fill(this.log, log);
    this.log.scrollTop = this.log.scrollHeight;
  }

  private messageRow({ severity, message, location }: RunMessage): HTMLElement {
    const place =
      location && element('small', {}, [location.file, location.line].filter(Boolean).join(':'));
    const show = (): void => {
      const pane = (['Vectors', 'Pads', 'Pins'] as const).find(
        (each) => this.files[each.toLowerCase() as SideRole].name === location?.file,
      );
      if (!pane) return location && this.goTo(location);
      this.tabs.show(pane);
      if (pane !== 'Pads') this.texts[pane].editor.focus(location);
    };
    return button([message, place], show, { className: `problem ${severity}` });
  }
}
