/** The ASCIS graphs as an exchange format for our views. A file that was read stays in the design, as text. */
import {
  definePass,
  definePlugin,
  InputError,
  type Design,
  type Emitter,
  type Reader,
  type SourceFile,
} from '@cosyra/core';
import { admitProcesses } from '@cosyra/ir';
import {
  checkGraph,
  checkReferences,
  loosenChains,
  parseExchange,
  printExchange,
  reduceHeight,
  type Exchange,
} from '@cosyra/token-flow';
import { bodiedGraphs, graphNamed, processesOf } from './read/design';
import { simulateTable } from './simulate';
import { exchangeOf } from './write/design';

const TOP = {
  type: 'string',
  description: 'By default, the design, or else the last graph that no other instantiates.',
};

function parse({ path, text }: SourceFile): Exchange {
  const exchange = parseExchange(text, path);
  const [first, ...others] = checkReferences(exchange);
  if (first) throw new InputError(first.message, first.location, others.slice(0, 20));
  return exchange;
}

/** The file that was read, until the design is lowered. Then its lists that no graph holds are still kept. */
function exchangeIn(design: Design, warn: Parameters<typeof exchangeOf>[1]): Exchange {
  const source = design.annotations.ascis as unknown as SourceFile | undefined;
  const read = source && parse(source);
  if (!design.functions && read) return read;
  if (!design.functions)
    throw new InputError(
      'an ASCIS graph is made from the view functions; run lower-processes first',
    );
  const exchange = exchangeOf(design, warn);
  if (read) exchange.others.file = read.others.file;
  return exchange;
}

const reader: Reader<{ top?: string }> = {
  name: 'ascis',
  summary: 'Reads an ASCIS data flow graph, or a design of several.',
  extensions: ['.dfg'],
  provides: ['processes'],
  options: { type: 'object', properties: { top: TOP } },
  recognises: ({ text }) => /^[ \t]*\(\s*dfg-view\b/m.test(text),
  read([{ path, text }, other], design, context) {
    if (other)
      throw new InputError('a run takes one ASCIS file; join them, one after the other', {
        file: other.path,
      });
    const processes = admitProcesses(
      processesOf(parse({ path, text }), context.options.top, path),
      path,
    );
    Object.assign(design, { name: processes.top, processes });
    design.annotations.ascis = { path, text };
  },
};

const emitter: Emitter<{ balance: boolean; loosen: boolean }> = {
  name: 'emit-ascis',
  summary:
    'Writes the data flow graphs as TOP.dfg, with control and network graphs if there is a schedule.',
  options: {
    type: 'object',
    properties: {
      balance: {
        type: 'boolean',
        default: false,
        description: 'Reduces the height of trees of one operator.',
      },
      loosen: {
        type: 'boolean',
        default: false,
        description: 'Drops the order between accesses of an array that cannot collide.',
      },
    },
  },
  emit(design, context) {
    const exchange = exchangeIn(design, (message, location) => context.warn(message, location));
    for (const graph of bodiedGraphs(exchange)) {
      if (context.options.balance) context.count('loweredTrees', reduceHeight(exchange, graph));
      if (context.options.loosen) context.count('freedAccesses', loosenChains(exchange, graph));
      checkGraph(exchange, graph);
    }
    context.metric(
      'graphNodes',
      bodiedGraphs(exchange).reduce((sum, { nodes }) => sum + nodes.size, 0),
    );
    context.writeFile(`${design.name.replace(/[^\w-]+/g, '_')}.dfg`, printExchange(exchange));
  },
};

const simulate = definePass<{ tokens?: string; top?: string; limit: number }>({
  name: 'simulate-tokens',
  summary: 'Runs an ASCIS graph by its firing rules, and writes what it gives as tokens.csv.',
  options: {
    type: 'object',
    properties: {
      tokens: {
        type: 'string',
        format: 'path',
        description: 'A table with a queue of values for each input and each terminal.',
      },
      top: TOP,
      limit: { type: 'integer', minimum: 1, default: 10_000_000, description: 'The most firings.' },
    },
  },
  run(design, context) {
    const { tokens, top, limit } = context.options;
    const exchange = exchangeIn(design, () => {});
    const net = checkGraph(exchange, graphNamed(exchange, top, {}));
    const { table, firings } = simulateTable(
      net,
      tokens === undefined ? { path: '', text: '' } : context.readFile(tokens),
      limit,
    );
    context.metric('firings', firings);
    context.writeFile('tokens.csv', table);
  },
});

export default definePlugin({
  name: 'ascis',
  readers: [reader],
  emitters: [emitter],
  passes: [simulate],
});
