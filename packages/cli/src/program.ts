/** The command line. A command's code is loaded only when it is called, to keep start-up short. */
import { setFlagsFromString } from 'node:v8';
import { Argument, Command, CommanderError, InvalidArgumentError, Option } from 'commander';
import { installation } from './installation';
import type { Terminal } from './terminal';

const collect = (value: string, earlier: string[] = []): string[] => [...earlier, value];

function pair(text: string, earlier: [string, string][] = []): [string, string][] {
  const at = text.indexOf('=');
  if (at <= 0) throw new InvalidArgumentError('Write a name, then "=", then a value.');
  return [...earlier, [text.slice(0, at), text.slice(at + 1)]];
}

/** Refuses a second value, which would silently override the first. */
function single(text: string, earlier?: unknown): string {
  if (text === '') throw new InvalidArgumentError('It is empty.');
  if (earlier !== undefined) throw new InvalidArgumentError('The option is given twice.');
  return text;
}

function seed(text: string, earlier?: number): number {
  single(text, earlier);
  if (/^\d+$/.test(text) && Number.isSafeInteger(Number(text))) return Number(text);
  throw new InvalidArgumentError('A seed is a whole number, 0 or more.');
}

function count(text: string, earlier?: number): number {
  if (/^0*[1-9]\d{0,6}$/.test(single(text, earlier))) return Number(text);
  throw new InvalidArgumentError('Write a whole number from 1 to 9999999.');
}

function duration(text: string, earlier?: number): number {
  const seconds = Number(single(text, earlier));
  if (seconds > 0 && Number.isFinite(seconds)) return seconds;
  throw new InvalidArgumentError('Write a number of seconds above 0.');
}

function port(text: string, earlier?: number): number {
  if (/^\d{1,5}$/.test(single(text, earlier)) && Number(text) < 65536) return Number(text);
  throw new InvalidArgumentError('A port is a whole number below 65536.');
}

const names = (text: string, earlier: string[] = []): string[] => [...earlier, ...text.split(',')];

const withPlugins = (command: Command): Command =>
  command.option('--plugin <PATH_OR_PACKAGE>', 'load a plugin', collect);

function withFlowOptions(command: Command): Command {
  return withPlugins(command)
    .argument('<FLOW>', "a shipped flow's name, or a YAML recipe")
    .argument('[INPUT...]', 'source files, or a design.json')
    .option('--set <NAME=VALUE>', 'set a parameter of the flow, or STEP.OPTION', pair)
    .option('--use <STEP=PASS>', 'run another pass in a step', pair)
    .option('--skip <STEP>', 'leave a step out', collect)
    .option('-I <DIR>', 'add to the parameter "include"', collect)
    .option('-D <NAME[=VALUE]>', 'add to the parameter "define"', collect);
}

function withWorkOptions(command: Command): Command {
  return command
    .option('--jobs <N>', 'how many runs at once (default: one for each core)', count)
    .option('--queue <REDIS_URL>', 'the queue between a study and its workers', single)
    .option('-q, --quiet', 'print only warnings and errors');
}

function withStudyOptions(command: Command): Command {
  const seedsAs = new Option('--seeds-as <ROLE>', 'average the seeds, or take each as a case');
  return withWorkOptions(withFlowOptions(command))
    .option('-o, --output <DIR>', 'the output folder, with the cache (default: out)', single)
    .option(
      '--vary <STEP_OR_PARAM=A,B,...>',
      "try each of a step's passes or a setting's values",
      pair,
    )
    .option('--seeds <N>', 'how many seeds to run (default: 1)', count)
    .option('--seed <N>', 'the first seed (default: 1)', seed)
    .option('--best-known <FILE>', 'a table of best-known values and their parameters', collect)
    .option('--time-limit <SECONDS>', 'for each run (default: 600)', duration)
    .option('--memory-limit <MB>', 'for each run (default: 2048)', count)
    .option('--retry', 'repeat the runs whose failure is cached')
    .option('--metric <NAME>', 'the metric to compare', single)
    .option('--maximise <METRIC,...>', 'the metrics of which more is better', names)
    .option('--baseline <METHOD>', 'what the ratios refer to (default: the first)', single)
    .option('--methods <NAME,...>', 'the varied names that make a method', names)
    .option('--pareto <METRIC,...>', 'what to plot the metric against (default: runSeconds)', names)
    .addOption(seedsAs.choices(['repeats', 'instances']));
}

/** Returns the exit status. */
export async function runCommand(words: string[], terminal: Terminal): Promise<number> {
  let status = 0;
  const commands = (): typeof import('./commands') => require('./commands');
  const studies = (): typeof import('./compare') => require('./compare');
  const program = new Command('cosyra')
    .description('A hardware/software co-synthesis compiler.')
    .version(installation().version)
    .exitOverride()
    .configureOutput({
      writeOut: terminal.out,
      writeErr: terminal.error,
      outputError: (text, write) => write(`cosyra: ${text}`),
    });

  withFlowOptions(program.command('run').description('run a flow on inputs'))
    .option('-o, --output <DIR>', 'the output folder (default: out)', single)
    .option('--seed <N>', 'the seed of every random choice (default: 1)', seed)
    .option('--from <STEP>', 'resume an earlier run at this step', single)
    .option('--to <STEP>', 'stop after this step', single)
    .option('--dump-after <STEP>', 'write the design under dumps/ after a step, or "all"', collect)
    .option('--dump-on-change', 'dump the design after each step that changes it')
    .option('--timing', "print each step's time and counters")
    .option('-q, --quiet', 'print only warnings and errors')
    .action(async (flow, inputs, flags) => {
      status = await commands().run(flow, inputs, flags, terminal);
    });

  withFlowOptions(program.command('check').description('check a flow and print its plan')).action(
    (flow, inputs, flags) => commands().check(flow, inputs, flags, terminal),
  );

  withStudyOptions(
    program
      .command('compare')
      .description('compare passes or settings, by flags or as an experiment says'),
  ).action(async (flow, inputs, flags) => {
    status = await studies().compare(flow, inputs, flags, terminal);
  });

  withWorkOptions(
    withPlugins(program.command('worker').description('perform the runs of studies on a queue')),
  )
    .argument('[REDIS_URL]', 'the same as --queue')
    .action((url, flags) => studies().worker(url, flags, terminal));

  program
    .command('edit')
    .description('draw a PICSIL design in the browser')
    .argument('<FILE>', 'a .picsil file, which saving makes if it is new')
    .option('--port <N>', 'the port on 127.0.0.1 (default: any free one)', port)
    .option('--no-open', 'print the address, and start no browser')
    .action((file, flags) =>
      (require('./edit') as typeof import('./edit')).edit(file, flags, terminal),
    );

  const kinds = ['passes', 'flows', 'experiments', 'readers', 'services', 'analyses'];
  withPlugins(program.command('list').description('list what is installed'))
    .addArgument(new Argument('<KIND>', 'what to list').choices(kinds))
    .option('--json', 'print JSON')
    .action((kind, flags) =>
      (require('./list') as typeof import('./list')).list(kind, flags, terminal),
    );

  withPlugins(program.command('explain').description('describe a flow, pass, reader or service'))
    .argument('<NAME>', "its name, or a recipe's path")
    .action((name, flags) => commands().explain(name, flags, terminal));

  withPlugins(
    program.command('schema').description("print the recipes' JSON Schema, for editors"),
  ).action((flags) => commands().schema(flags, terminal));

  program
    .command('new')
    .description('start a plugin project or a recipe')
    .addArgument(new Argument('<KIND>', 'what to start').choices(['plugin', 'flow']))
    .argument('<NAME>', 'its name, or a path that ends in it')
    .addOption(new Option('--esm', 'make the plugin an ES module, instead of CommonJS'))
    .action((kind, name, flags) => commands().create(kind, name, flags, terminal));

  try {
    await program.parseAsync(words, { from: 'user' });
    return status;
  } catch (error) {
    if (error instanceof CommanderError) return error.exitCode === 0 ? 0 : 2;
    return commands().reportFailure(error, terminal);
  }
}

export async function main(): Promise<void> {
  // V8 lets the heap grow to four times its live data, so garbage would set a large run's peak.
  setFlagsFromString('--heap-growing-percent=70');
  // Node 20 optimises code that is barely warm, which takes as long as a short run's own work.
  if (process.versions.v8.startsWith('11.')) setFlagsFromString('--interrupt-budget=600000');
  // A reader that has seen enough, such as `head`, is no failure.
  process.stdout.on('error', (error: NodeJS.ErrnoException) => {
    if (error.code !== 'EPIPE') throw error;
  });
  process.exitCode = await runCommand(process.argv.slice(2), {
    out: (text) => void process.stdout.write(text),
    error: (text) => void process.stderr.write(text),
  });
  // A timer or socket that a plugin left open must not keep a finished command waiting.
  for (const stream of [process.stdout, process.stderr]) {
    await new Promise((flushed) => stream.write('', flushed));
  }
  setTimeout(() => process.exit(), 500).unref();
}
