/** The software of processes: its constraints, its threads and its interface. */
import type { Design, EmitterContext } from '@cosyra/core';
import { formatLocation, storageOf } from '@cosyra/ir';
import type { Location, MappedRegister, OperationSequence, RateFigures } from '@cosyra/ir';
import type { Software, Threading, ThreadOutline } from '@cosyra/ir';
import { code, counted, foldable, formatNumber, formatShare, markup, note } from '@cosyra/page';
import { numberColumn, shorten, table, textColumn } from '@cosyra/page';
import type { Chapter, Content, Section, Tile } from '@cosyra/page';

export function threadsChapter(design: Design, { report }: EmitterContext): Chapter | undefined {
  const { threads, software, properties } = design;
  if (!threads) return undefined;
  const hasPassed = report.status === 'ok' && properties.includes('cosimulated');
  return {
    tiles: tilesOf(threads, hasPassed),
    sections: [
      ...constraintSection(threads),
      ...threadSection(threads),
      ...runSection(threads, software),
      ...interfaceSection(threads, software),
    ],
  };
}

function tilesOf({ rates, threads, scheme }: Threading, hasPassed: boolean): Tile[] {
  const detail =
    scheme.coupling === 'lockstep' ? 'every output in every cycle' : 'every output, value by value';
  const isOne = scheme.coupling === 'queues' && scheme.scheduler === 'static';
  const form = isOne ? 'in one routine' : `as ${scheme.style}`;
  const met = rates.filter((rate) => rate.simulated && !isBroken(rate)).length;
  const tone = rates.some(isBroken) ? 'bad' : met === rates.length ? 'good' : undefined;
  const constraints: Tile = {
    label: 'Timing constraints',
    value: `${met} of ${rates.length}`,
    detail: 'met in simulation',
    tone,
  };
  return [
    hasPassed
      ? { label: 'Co-simulation', value: 'passed', detail, tone: 'good' }
      : { label: 'Co-simulation', value: 'not passed' },
    ...(rates.length > 0 ? [constraints] : []),
    {
      label: 'Threads',
      value: formatNumber(threads.length),
      detail: threads.length > 0 ? form : 'all is hardware',
    },
  ];
}

function isBroken({ bound, cycles, simulated, best = 0 }: RateFigures): boolean {
  if (bound === 'least') return simulated !== undefined && simulated.least < cycles;
  return (simulated?.most ?? best) > cycles;
}

function verdictOn(rate: RateFigures): Content {
  const { bound, cycles, simulated, worst = Infinity, assumesMessages } = rate;
  if (isBroken(rate)) return markup`<span class="bad">broken</span>`;
  if (!simulated) return markup`<span class="warning">not tested</span>`;
  if (bound === 'least' || worst > cycles) return 'met in simulation';
  return assumesMessages ? 'met; bounded unless it waits' : 'met and bounded';
}

const place = (location?: Location): Content =>
  location && shorten(formatLocation(location).replace(/.*\//, ''), 40);
const range = (...times: number[]): string =>
  [...new Set(times.map((it) => formatNumber(Math.round(it * 10) / 10)))].join(' – ');

function constraintSection({ rates }: Threading): Section[] {
  if (rates.length === 0) return [];
  const columns = [
    textColumn<RateFigures>('Between', ({ from, to }) => code(to ? `${from} → ${to}` : from)),
    numberColumn<RateFigures>(
      'Limit',
      ({ bound, cycles }) => `${bound === 'least' ? '≥' : '≤'} ${formatNumber(cycles)}`,
    ),
    numberColumn<RateFigures>('Estimated', ({ best, worst }) =>
      best === undefined
        ? undefined
        : worst === undefined
          ? `from ${range(best)}`
          : range(best, worst),
    ),
    numberColumn<RateFigures>('Simulated', ({ simulated: it }) => it && range(it.least, it.most)),
    numberColumn<RateFigures>('Mean', ({ simulated: it }) => it && range(it.mean)),
    textColumn<RateFigures>('Held by', ({ means }) => means),
    textColumn<RateFigures>('Verdict', verdictOn),
    textColumn<RateFigures>('Source', ({ location }) => place(location)),
  ];
  const remark = note(
    "Times are in cycles of the hardware's clock; a lone tag stands for the time between its starts. In the simulation, the hardware and the bus are exact, and the software's instructions take what the processor model gives.",
  );
  return [{ title: 'Timing constraints', body: [table(rates, columns), remark] }];
}

function describeScheme({ scheme, settings, dependence, software }: Threading): Content {
  const { coupling, scheduler, controlFifo } = scheme;
  const because =
    dependence &&
    markup`${dependence.reason}${dependence.location && markup` (${place(dependence.location)})`}`;
  const who = markup`The software is ${code(shorten(software.join(', '), 300))}.`;
  if (coupling === 'lockstep')
    return markup`<p>${who} It runs in lockstep with the hardware${because && markup`, since ${because}`}. Each state of a process is a thread.</p>`;
  const fifo =
    controlFifo &&
    ` with a ${controlFifo === 'tuned' ? 'tuned software' : controlFifo} control FIFO`;
  const idle = settings.completion === 'poll' ? 'polls' : 'sleeps';
  return [
    markup`<p>${who} It runs at its own pace, behind queues of ${counted(settings.depth, 'message')}. The scheduler is ${code(scheduler)}${fifo}, and an idle processor ${idle}.</p>`,
    because &&
      markup`<p class="warning">Other stimuli may give other outputs than the source does, since ${because}.</p>`,
  ];
}

function threadSection(view: Threading): Section[] {
  if (view.threads.length === 0) return [];
  const threads = table(view.threads, [
    textColumn<ThreadOutline>('Thread', ({ name }) => code(shorten(name, 40))),
    textColumn<ThreadOutline>('Waits for', ({ opening }) => opening),
    numberColumn<ThreadOutline>('Operations', ({ operations }) => operations),
    numberColumn<ThreadOutline>('Estimated latency', ({ best, worst }) => range(best, worst)),
    textColumn<ThreadOutline>('Goes on to', ({ successors }) => shorten(successors.join(', '), 70)),
    textColumn<ThreadOutline>('Source', ({ location }) => place(location)),
  ]);
  const overhead =
    !!view.estimates?.overhead &&
    ` The scheduler adds at most ${formatNumber(view.estimates.overhead)}.`;
  const remark = note(
    markup`Latencies are in the processor's cycles, without the wait.${overhead}`,
  );
  return [{ title: 'Threads', body: [describeScheme(view), threads, remark, storageTable(view)] }];
}

function storageTable({ sequences, scheme, settings, linearizer }: Threading): Content {
  const rows = sequences.flatMap((sequence) =>
    sequence.order && sequence.order.length > 1
      ? { ...sequence, ...storageOf(sequence, sequence.order, scheme.registers, settings.live) }
      : [],
  );
  type Row = OperationSequence & ReturnType<typeof storageOf>;
  const columns = [
    textColumn<Row>('Sequence', ({ name }) => code(shorten(name, 40))),
    textColumn<Row>('Order', ({ order, operations }) =>
      shorten(order!.map((at) => operations[at].name).join('; '), 160),
    ),
    numberColumn<Row>('Live', ({ live }) => live),
    numberColumn<Row>('Spills', ({ spilled }) => spilled.length),
    numberColumn<Row>('Reads', ({ reads }) => reads),
    numberColumn<Row>('Writes', ({ writes }) => writes),
    numberColumn<Row>('Moves', ({ moves }) => moves),
  ];
  const summary = `The orders from ${linearizer}, and their estimated use of ${counted(scheme.registers, 'register')}`;
  return rows.length > 0 && foldable(summary, table(rows, columns));
}

/** A figure, and whether it was simulated or estimated. */
type Figure = [label: string, value: string, source: 'simulated' | 'estimated'];

function runSection(view: Threading, software?: Software): Section[] {
  const { estimates, rates, flows = [] } = view;
  if (!estimates || !software) return [];
  const { simulation, baseline } = software;
  const cycles = (count: number): string => counted(count, 'cycle');
  const figures: Figure[] = [];
  if (simulation) {
    const [{ computing, onBus, asleep }] = simulation.processors;
    figures.push(
      ['The whole run', cycles(simulation.cycles), 'simulated'],
      ['The processor on the bus', cycles(onBus), 'simulated'],
      ['The processor asleep', cycles(asleep), 'simulated'],
      ["The processor's instructions", cycles(computing), 'estimated'],
    );
  }
  if (baseline !== undefined)
    figures.push(['The run with all in software', cycles(baseline), 'estimated']);
  const periods = rates.filter(
    (it) => it.bound === 'most' && !it.to && view.software.includes(it.process),
  );
  const period = Math.min(...periods.map((rate) => rate.cycles));
  const verdict =
    period === Infinity
      ? ''
      : `, ${estimates.reaction <= period ? 'within' : 'over'} the shortest period`;
  if (view.threads.length > 0)
    figures.push([
      'A turn of every flow of control',
      cycles(estimates.reaction) + verdict,
      'estimated',
    ]);
  for (const [part, share] of Object.entries({
    processor: estimates.processorUse,
    bus: estimates.busUse,
  }))
    if (share !== undefined)
      figures.push([`What the rates ask of the ${part}`, formatShare(share), 'estimated']);
  const body = [
    table(
      figures,
      ['Figure', 'Value', 'Source'].map((title, at) => textColumn<Figure>(title, (row) => row[at])),
    ),
    flows.length > 0 && markup`<h3>Simulated cycles between values</h3>`,
    table(flows, [
      textColumn('Port', ({ port }) => code(port)),
      numberColumn('Values', ({ count }) => count + 1),
      numberColumn('Least', ({ least }) => least),
      numberColumn('Mean', ({ mean }) => range(mean)),
      numberColumn('Most', ({ most }) => most),
    ]),
  ];
  return figures.length > 0 ? [{ title: 'Time', body }] : [];
}

function interfaceSection({ estimates }: Threading, software?: Software): Section[] {
  if (!estimates || !software) return [];
  const { programBytes, dataBytes, interfaceArea, pins, controlVariables } = estimates;
  const body = [
    markup`<p>By estimate, the program takes ${counted(programBytes, 'byte')} and its data, packed, ${formatNumber(dataBytes)}. The interface takes ${counted(interfaceArea, 'look-up table')}, and the top module has ${counted(pins, 'pin')}.</p>`,
    controlVariables.length > 0 &&
      markup`<p>These variables are only tested: ${code(shorten(controlVariables.join(', '), 300))}.</p>`,
    table(software.processors[0].addresses, [
      textColumn<MappedRegister>('Register', ({ name }) => code(name)),
      numberColumn<MappedRegister>('Address', ({ address }) => `0x${address.toString(16)}`),
      numberColumn<MappedRegister>('Words', ({ words = 1 }) => words),
      textColumn<MappedRegister>('Meaning', ({ meaning }) => meaning),
    ]),
  ];
  return [{ title: 'Interface', body }];
}
