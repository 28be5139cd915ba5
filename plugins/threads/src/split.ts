/** Builds the two sides of a design whose threads are known, and the interface between them. */
import { CheckError, InputError, PROCESSOR_MODEL, type Context, type Design } from '@cosyra/core';
import { areaModelOf } from '@cosyra/firmware';
import { elaborateProcesses, emptyDesign, estimateArea, storageOf, sumOf } from '@cosyra/ir';
import type { Firmware, Processes, ProcessorModel, Threading, ThreadEstimates } from '@cosyra/ir';
import { Latencies } from './analysis/latencies';
import { Pacing } from './analysis/pacing';
import { RateAnalysis, ratesOf } from './analysis/rates';
import { controlVariablesOf } from './analysis/serializability';
import { dataBytesOf, programBytesOf } from './analysis/sizes';
import { Wiring } from './analysis/wiring';
import { LockstepProgram } from './code/lockstep';
import { Meter } from './code/meter';
import { writeMain } from './code/styles';
import { setReloads, timerHandlers } from './code/timer-io';
import { derive, plain, type Derived } from './extract';
import { footprintOf } from './flow/effects';
import { buildLockstep } from './interface/lockstep';
import { buildQueued } from './interface/queued';
import type { Core, Interface } from './interface/shell';
import { arrange, sequenceOf } from './order/sequences';

export interface SplitOptions {
  /** The flow that makes hardware of processes. */
  synthesis: string;
}

/** What a coupling makes. */
interface Sides extends Pick<Threading, 'threads' | 'rates' | 'boundary'> {
  around: Interface;
  firmware: Pick<Firmware, 'program' | 'cycles' | 'driver' | 'addresses' | 'handlers'>;
  times: Pick<ThreadEstimates, 'overhead' | 'reaction' | 'processorUse' | 'busUse'>;
}

/** Returns the area, and the queues in their language. */
export async function splitProcesses(
  design: Design,
  context: Context<SplitOptions>,
): Promise<{ area: number; description?: string }> {
  const [processes, view] = [design.processes!, design.threads!];
  const { clock, processorClock = clock } = view.settings;
  const model = context.service(PROCESSOR_MODEL);
  const wiring = new Wiring(processes, view.software);
  const core = await buildCore(processes, wiring, clock, context);
  const areaOf = (hardware: Interface['hardware']): number =>
    estimateArea(hardware, areaModelOf(context));
  const coreArea = core ? areaOf({ top: core.module.name, modules: [core.module] }) : 0;
  const { around, firmware, times, ...found } =
    view.scheme.coupling === 'queues'
      ? withQueues(wiring, view, model, core, context)
      : await inLockstep(processes, wiring, view, model, core, context);
  const { hardware, port, step, description } = around;
  const area = areaOf(hardware);
  const estimates = {
    programBytes: programBytesOf(firmware.program, model),
    dataBytes: dataBytesOf(firmware.program.memories),
    pins: sumOf(hardware.modules[0].ports, ({ width }) => width),
    interfaceArea: Math.max(0, area - coreArea),
    controlVariables: wiring.software.flatMap(controlVariablesOf),
    ...times,
  };
  design.threads = plain({ ...view, ...found, boundary: { step, ...found.boundary! }, estimates });
  design.hardware = hardware;
  const processor = { name: 'software', model: model.name, clock: processorClock, isPaced: true };
  design.software = { clock, processors: [{ ...processor, ...(port && { port }), ...firmware }] };
  return { area, description };
}

function sideOf(processes: Processes, elsewhere: { name: string }[]): Design {
  const side = { ...processes, elsewhere: elsewhere.map(({ name }) => name) };
  return { ...emptyDesign(processes.top), processes: structuredClone(side) };
}

async function buildCore(
  processes: Processes,
  wiring: Wiring,
  clock: number,
  context: Context<SplitOptions>,
): Promise<Core | undefined> {
  if (wiring.hardware.length === 0) return undefined;
  const [design, { synthesis }] = [sideOf(processes, wiring.software), context.options];
  await (await context.flow(synthesis, { clock })).run(design);
  if (design.hardware?.modules.length !== 1)
    throw new InputError(`the flow "${synthesis}" does not make one module of processes`);
  return { module: design.hardware.modules[0], system: elaborateProcesses(design.processes!) };
}

function withQueues(
  wiring: Wiring,
  view: Threading,
  model: ProcessorModel,
  core: Core | undefined,
  context: Context<unknown>,
): Sides {
  const pacing = new Pacing(wiring);
  const derived = derive(wiring, pacing, view.settings, model);
  const { plan, runtime, scheduler } = derived;
  applyOrders(derived, view);
  const latencies = new Latencies(runtime, scheduler);
  const handlers = [...timerHandlers(runtime, scheduler), ...(scheduler.handlers?.() ?? [])];
  const main = writeMain(runtime, scheduler);
  const analysis = new RateAnalysis(runtime, latencies, handlers, setReloads(runtime, handlers));
  analysis.boundLoops(context);
  const linked = runtime.parts.link([main, ...handlers.map(({ func }) => func)], model);
  if (scheduler.next) chargeSwitch(linked, model, view);
  const { map } = runtime.driver;
  const around = buildQueued(plan, map, core);
  const routines = handlers.map(({ subject, func, response }) => ({
    line: around.lines.get(subject)!,
    func: func.name,
    response,
  }));
  return {
    around,
    firmware: {
      ...linked,
      addresses: map.list(),
      ...(routines.length > 0 && { handlers: routines }),
    },
    threads: latencies.outlines(),
    rates: analysis.rates(),
    boundary: pacing.boundary(({ name }) => !wiring.isSoftware(wiring.driversOf(name)[0])),
    times: { overhead: Math.ceil(latencies.overhead.worst), ...analysis.use() },
  };
}

/** What is spilled goes through memory. That adds delay, so the constraints are tested again. */
function applyOrders(
  { plan, runtime, scheduler }: Derived,
  { sequences, scheme, settings }: Threading,
): void {
  const { rows, links, locals } = plan;
  const fits = (at: number): boolean =>
    sequences[at]?.name === rows[at].name &&
    sequences[at].order?.length === rows[at].operations.length;
  if (sequences.length !== rows.length || !rows.every((_, at) => fits(at)))
    throw new InputError(
      'the threads are not those of these processes; run extract-threads and a linearizer again',
    );
  rows.forEach(({ operations }, at) => {
    const { spilled } = storageOf(
      sequences[at],
      sequences[at].order!,
      scheme.registers,
      settings.live,
    );
    for (const each of spilled)
      for (const name of footprintOf(operations[each], links.variables).writes) locals.delete(name);
  });
  const latencies = new Latencies(runtime, scheduler);
  rows.forEach((row, at) => {
    const sequence =
      row.constraints.length > 0
        ? sequenceOf(row, plan, (it) => latencies.ofOperation(it))
        : sequences[at];
    if (arrange(row, sequence, sequences[at].order!)) return;
    throw new CheckError(
      `${row.name} breaks its timing constraints once its spills and inner pauses are counted`,
      row.constraints.find(({ bound }) => bound === 'most')?.location,
    );
  });
}

/** The main program's choice of a thread takes what the processor model gives for a switch, with the call. */
function chargeSwitch(
  { program, cycles }: Pick<Firmware, 'program' | 'cycles'>,
  model: ProcessorModel,
  { scheme }: Threading,
): void {
  const { name, blocks } = program.functions.find((func) => func.name === program.top)!;
  const block = blocks.find(({ terminator }) => terminator.kind === 'switch');
  const call = scheme.style === 'cases' ? 0 : model.instructions.call + model.instructions.return;
  if (block)
    cycles[name][block.label] = Math.max(
      cycles[name][block.label],
      model.switches[scheme.style] - call,
    );
}

async function inLockstep(
  processes: Processes,
  wiring: Wiring,
  { scheme, settings }: Threading,
  model: ProcessorModel,
  core: Core | undefined,
  context: Context<unknown>,
): Promise<Sides> {
  const { clock, processorClock = clock, completion } = settings;
  const lowered = sideOf(processes, wiring.hardware);
  await context.pass('lower-processes').run(lowered);
  const program = new LockstepProgram(wiring, lowered.functions!);
  const main = program.writeMain(
    scheme.style,
    core?.module.stepPort !== undefined,
    completion === 'interrupt',
  );
  const meter = new Meter(program.parts, model, processorClock / clock);
  const threads = program.outlines(meter);
  const cycle = meter.ofFunction(main).worst;
  const longest = (process: string): number =>
    threads.reduce((most, it) => (it.process === process ? Math.max(most, it.worst) : most), 0);
  const overhead = Math.max(
    0,
    Math.ceil(cycle - sumOf(wiring.software, ({ name }) => longest(name))),
  );
  return {
    around: buildLockstep(wiring, program.map, core),
    firmware: { ...program.parts.link([main], model), addresses: program.map.list() },
    threads,
    rates: ratesOf(wiring.system.machines),
    boundary: new Pacing(wiring, true).boundary(() => true),
    times: { overhead, reaction: Math.ceil(cycle * meter.slowness) },
  };
}
