/** Software synthesis for processes, and the interface to those that are hardware. */
import { definePass, definePlugin, PROCESSOR_MODEL, type Context } from '@cosyra/core';
import { TARGET_OPTIONS } from '@cosyra/firmware';
import { CODE_STYLES, COMPLETIONS, CONTROL_FIFOS, COUPLINGS, LIVE_COUNTS } from '@cosyra/ir';
import { RUN_TIME_SCHEDULERS, type ThreadSettings } from '@cosyra/ir';
import { extractThreads, softwareOf } from './extract';
import { splitWithinArea } from './fit';
import { byUrgency, exactly, linearize, withLeastSpill, type Method } from './order/linearize';
import type { SplitOptions } from './split';

const BUILT = ['hardware', 'software', 'verification', 'cosimulated'];

const choice = (values: readonly string[], description: string) => ({
  type: 'string',
  enum: values,
  description,
});
const flag = (value: boolean, description: string) => ({
  type: 'boolean',
  default: value,
  description,
});

const extract = definePass<ThreadSettings>({
  name: 'extract-threads',
  summary:
    'Makes threads of fixed latency of the processes that are software, and chooses their run-time.',
  needs: ['processes', 'partition', 'partitioned'],
  provides: ['threads'],
  invalidates: ['linearized', ...BUILT],
  options: {
    type: 'object',
    properties: {
      coupling: choice(
        COUPLINGS,
        'By default queues, unless what the design does depends on its timing.',
      ),
      style: choice(CODE_STYLES, 'The form of the C; by default coroutines.'),
      scheduler: choice(
        RUN_TIME_SCHEDULERS,
        'By default static for one flow of control, and otherwise fifo.',
      ),
      controlFifo: choice(
        CONTROL_FIFOS,
        'Where the threads that are ready are kept; by default in hardware.',
      ),
      completion: {
        ...choice(COMPLETIONS, 'Whether an idle processor polls or sleeps.'),
        default: 'poll',
      },
      priorities: {
        ...{ type: 'array', items: { type: 'string' }, default: [] },
        description:
          'The most urgent processes, in order. The others follow by their tightest constraint.',
      },
      depth: {
        ...{ type: 'integer', minimum: 1, maximum: 65536, default: 2 },
        description: 'The messages that each queue and buffer holds.',
      },
      arms: flag(
        false,
        'Makes a thread of each arm of a conditional, as Gupta, Coelho and De Micheli do.',
      ),
      cyclostatic: flag(true, 'Frees a read with a rate from a loop that it only counts.'),
      counterBits: {
        ...{ type: 'integer', minimum: 1, maximum: 64, default: 32 },
        description: "The width of such a loop's counter.",
      },
      timers: flag(false, 'Has interrupts read and write the ports that have a least rate.'),
      registers: {
        type: 'integer',
        minimum: 0,
        description: "Those free for values; by default the processor model's.",
      },
      live: {
        ...choice(
          LIVE_COUNTS,
          'What takes a register: a value, or as in the paper each use of one.',
        ),
        default: 'values',
      },
      measured: {
        ...{ type: 'object', additionalProperties: { type: 'number', minimum: 0 }, default: {} },
        description:
          "Latencies by thread, in the processor's cycles, for the analysis to use in place of its own.",
      },
      clock: TARGET_OPTIONS.clock,
      processorClock: TARGET_OPTIONS.processorClock,
    },
  },
  run(design, context) {
    const [processes, model] = [design.processes!, context.service(PROCESSOR_MODEL)];
    const software = softwareOf(processes, design.partition!);
    design.threads = extractThreads(processes, software, context.options, model, context);
  },
});

function linearizer(name: string, summary: string, method: Method) {
  return definePass<{ steps: number }>({
    ...{ name, summary, needs: ['threads'], provides: ['linearized'], invalidates: BUILT },
    options: {
      type: 'object',
      properties: {
        steps: {
          type: 'integer',
          minimum: 1,
          default: 20_000,
          description: 'The most candidates to try for each sequence.',
        },
      },
    },
    run({ threads }, context: Context<{ steps: number }>) {
      const { steps, cut } = linearize(threads!, method, context.options.steps);
      threads!.linearizer = name;
      context.count('steps', steps);
      context.count('unfinished', cut);
    },
  });
}

const split = definePass<SplitOptions>({
  name: 'split-processes',
  summary:
    'Builds the hardware of partitioned processes, the program of their threads, and the interface.',
  needs: ['processes', 'partition', 'partitioned', 'threads', 'linearized'],
  provides: ['hardware', 'software'],
  invalidates: ['verification', 'cosimulated'],
  options: {
    type: 'object',
    properties: {
      synthesis: {
        type: 'string',
        default: 'processes-to-hardware',
        description: 'The flow that makes hardware of processes.',
      },
    },
  },
  run: splitWithinArea,
});

export default definePlugin({
  name: 'threads',
  passes: [
    extract,
    linearizer(
      'urgency-order',
      "Orders each thread's operations by urgency, as Gupta and De Micheli do, and backtracks only if that fails.",
      byUrgency,
    ),
    linearizer(
      'exact-order',
      "Finds by backtracking an order of each thread's operations that keeps its timing constraints.",
      exactly,
    ),
    linearizer(
      'least-spill-order',
      'Finds among the orders that keep the timing constraints one that spills the fewest values.',
      withLeastSpill,
    ),
    split,
  ],
});
