/** What every run has to tell: its messages, its steps, its settings and its files. */
import type { Message, RunReport, StepReport } from '@cosyra/core';
import { formatLocation } from '@cosyra/ir';
import {
  MOST_ROWS,
  code,
  counted,
  formatNumber,
  markup,
  note,
  numberColumn,
  shareBar,
  shorten,
  sumOf,
  table,
  textColumn,
} from '@cosyra/page';
import type { Content, Section } from '@cosyra/page';

const LONGEST_MESSAGE = 4000;

export function messageSection(title: string, messages: Message[]): Section[] {
  if (messages.length === 0) return [];
  const lines = messages.slice(0, MOST_ROWS).map(({ severity, message, location }) => {
    const place = location && `${formatLocation(location)}: `;
    const text = shorten(message, LONGEST_MESSAGE);
    return markup`<pre>${place}<b class="${severity}">${severity}:</b> ${text}</pre>`;
  });
  const more = messages.length - MOST_ROWS;
  return [
    { title, body: [lines, more > 0 && note(`report.json has ${formatNumber(more)} more.`)] },
  ];
}

export function stepSection({ steps }: RunReport): Section[] {
  if (steps.length === 0) return [];
  const total = sumOf(steps, ({ seconds }) => seconds);
  const ran = (step: StepReport) => step.status !== 'skipped';
  const failure = steps.findIndex(({ status }) => status === 'failed');
  const reached = steps.filter((step, index) => failure < 0 || index <= failure || ran(step));
  const unreached = steps.length - reached.length;
  const body = [
    table(reached, [
      textColumn('Step', ({ id, pass }) => [
        code(id),
        pass !== id && markup` <span class="faint">${pass}</span>`,
      ]),
      textColumn('Outcome', describeOutcome),
      numberColumn('Seconds', (step) => ran(step) && step.seconds.toFixed(3)),
      numberColumn('Share', (step) => ran(step) && total > 0 && shareBar(step.seconds / total)),
      textColumn('Counters', ({ counters }) => listFigures(counters)),
    ]),
    note(
      `${counted(steps.filter(ran).length, 'step')} ran, in ${total.toFixed(2)} s${unreached > 0 ? `; ${unreached} did not` : ''}.`,
    ),
  ];
  return [{ title: 'Steps', body }];
}

function describeOutcome({ status, changed, reason, rounds = 1 }: StepReport): Content {
  if (status === 'failed') return markup`<b class="bad">failed</b>`;
  if (status === 'skipped')
    return markup`<span class="faint">skipped${reason && `: ${reason}`}</span>`;
  const change = changed.length > 0 ? `changed ${changed.join(', ')}` : 'no change';
  return rounds > 1 ? `${change} in ${rounds} rounds` : change;
}

export function runSection({ parameters, seed, metrics, files }: RunReport): Section {
  const settings = Object.entries({ ...parameters, seed }).flatMap(([name, value]) =>
    value === undefined ? [] : `${name} = ${shorten(JSON.stringify(value), 200)}`,
  );
  const links = files.slice(0, MOST_ROWS).map((file, index) => {
    const address = file.split('/').map(encodeURIComponent).join('/');
    return markup`${index > 0 && ', '}<a href="./${address}">${file}</a>`;
  });
  const line = (label: string, content: Content[] | string) =>
    content.length > 0 && markup`<p><b>${label}</b> ${content}</p>`;
  const body = [
    line('Settings', settings.join(', ')),
    line('Metrics', listFigures(metrics)),
    line('Files', links),
  ];
  return { title: 'Run', body };
}

function listFigures(figures: Record<string, number>): string {
  return Object.entries(figures)
    .map(([name, value]) => `${name} = ${formatNumber(value)}`)
    .join(', ');
}
