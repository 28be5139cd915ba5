/** Drives qflow's stages. All that it is told is in files of ours, under names of ours. */
import { Workshop } from '@cosyra/chip';
import { CheckError, InputError } from '@cosyra/core';
import { FACES, linksOn, obstructionsOf, planCore, tracksOf } from './core';
import { printDef, readDef } from './def';
import { KIT, type Kit } from './kit';
import type { Layout } from './model';
import { SIDES, type Pad } from './pads';
import { PROJECT } from './source';

/** Hiding the names keeps the design's own out of the scripts that follow Yosys. */
const SYNTHESIS = `synth -flatten -top ${PROJECT}\nrename -hide w:* c:*\n`;

export interface Timing {
  /** In nanoseconds, of the slowest path that starts or ends at a flip-flop. */
  period?: number;
  meetsHold: boolean;
}

interface Settings {
  seconds: number;
  density: number;
}

export class Qflow {
  /** Of every stage so far. */
  log = '';
  private readonly workshop: Workshop;
  private cells = 0;

  /** `seconds` bounds the processor time of each program. */
  constructor(
    private readonly kit: Kit,
    private readonly seconds: number,
  ) {
    const inherited = Object.entries(process.env).filter(
      ([name]) => !/^(DISPLAY$|QFLOW_)/.test(name),
    );
    this.workshop = new Workshop({ ...Object.fromEntries(inherited), QFLOW_TECH_DIR: kit.home });
  }

  /** Gives the number of cells. */
  async synthesize(source: string): Promise<number> {
    const { workshop, kit } = this;
    // Its scripts quote no path.
    for (const [variable, path] of [
      ['TMPDIR', workshop.folder],
      ['QFLOW_TECH_DIR', kit.home],
    ])
      if (/[^\w./+-]/.test(path))
        throw new InputError(
          `qflow cannot work with the path "${path}"; set ${variable} to one of letters and digits only`,
        );
    workshop.write(`${PROJECT}.v`, source);
    workshop.write('synthesis.ys', SYNTHESIS);
    await this.stage('synthesize', `${PROJECT}.blif`, 'synth');
    return (this.cells = workshop.read(`${PROJECT}.blif`).match(/^\.gate/gm)?.length ?? 0);
  }

  /** `density` is the share of the rows that cells take. */
  async place(pads: Pad[], density: number, seed: number): Promise<Layout> {
    const { workshop, kit } = this;
    workshop.write(
      `${PROJECT}.par`,
      kit.parameters.replace(/(random\.seed\s*:\s*)\d+/, `$1${1 + (seed % 2 ** 30)}`),
    );
    workshop.write(`${PROJECT}.cel2`, this.hintsFor(pads));
    // On a few wide cells the placer may never end. Otherwise it takes a small part of this time.
    const seconds = Math.min(this.seconds, 30 + this.cells);
    await this.stage('place', `${PROJECT}_unroute.def`, 'place', { seconds, density });
    return planCore(readDef(workshop.read(`${PROJECT}_unroute.def`), kit), pads);
  }

  /** Gives the core with its wires, and the number of nets that failed. */
  async route(core: Layout): Promise<{ routed: Layout; failed: number }> {
    const { workshop, kit } = this;
    workshop.write(`${PROJECT}_unroute.def`, printDef(PROJECT, core, tracksOf(core)));
    const script = workshop.read(`${PROJECT}.cfg`).replace(/^obstruction .*\n/gm, '');
    workshop.write(
      `${PROJECT}.cfg`,
      script.replace(/^read_def/m, `${obstructionsOf(core).join('\n')}\n$&`),
    );
    const log = await this.stage('route', `${PROJECT}.rc`, 'route');
    const [, verdict] = /^Final: (.*)/m.exec(log) ?? [];
    if (verdict === undefined) throw new CheckError('qrouter gave no verdict; see qflow.log');
    const failed = verdict.startsWith('No failed') ? 0 : Number(/\d+/.exec(verdict)![0]);
    return { routed: { ...core, ...readDef(workshop.read(`${PROJECT}.def`), kit) }, failed };
  }

  async time(): Promise<Timing> {
    const log = await this.stage('backanno', `${PROJECT}.dly`, 'post_sta');
    if (!log.includes('Number of paths analyzed'))
      throw new CheckError("qflow's timing analysis did not finish; see qflow.log");
    const delays = [...log.matchAll(/^Path .* delay ([\d.e+]+) ps/gm)].map(
      ([, delay]) => Number(delay) / 1000,
    );
    return {
      period: delays.length > 0 ? Math.max(...delays) : undefined,
      meetsHold: !/fails minimum hold/.test(log),
    };
  }

  close(): void {
    this.workshop.close();
  }

  private configure({ seconds, density }: Settings): void {
    const lines = [
      `limit cputime ${seconds}`,
      'limit coredumpsize 0',
      'set yosys_script = synthesis.ys',
      // The frame brings the supplies to the rows, so they need no stripes.
      'set addspacers_options = ""',
      ...(density < 1 ? [`set initial_density = ${density}`] : []),
    ];
    this.workshop.write('project_vars.sh', `${lines.join('\n')}\n`);
  }

  /** Tells the placer on which side each pin will be. */
  private hintsFor(pads: Pad[]): string {
    const ports = new Set(
      this.workshop
        .read(`${PROJECT}.blif`)
        .match(/^\.(inputs|outputs) .*/gm)
        ?.join(' ')
        .split(' '),
    );
    const groups = SIDES.flatMap((side) => {
      const pins = linksOn(side, pads, (wire) => ports.has(wire)).map(
        ({ wire }) => `twpin_${wire} fixed\n`,
      );
      return pins.length === 0
        ? []
        : `padgroup edge${FACES[side].edge} nopermute\n${pins.join('')}restrict side ${side[0].toUpperCase()}\n`;
    });
    return groups.join('\n');
  }

  /** Its exit status says little, so a stage has succeeded if it leaves its file. */
  private async stage(
    name: string,
    product: string,
    logName: string,
    settings: Settings = { seconds: this.seconds, density: 1 },
  ): Promise<string> {
    const { workshop } = this;
    this.configure(settings);
    workshop.remove(product);
    const outcome = await workshop.run('qflow', [name, '-T', KIT, PROJECT]);
    const path = `log/${logName}.log`;
    const log = workshop.has(path) ? workshop.read(path) : outcome.log;
    this.log += `--- qflow ${name}\n${log.replaceAll(workshop.folder, '.')}\n`;
    if (workshop.has(product)) return log;
    if (/CPU ?time limit exceeded/i.test(outcome.log + log))
      throw new CheckError(
        `qflow's stage ${name} took over ${settings.seconds} seconds; try another --seed or density${settings.seconds === this.seconds ? ', or more seconds' : ''}`,
      );
    const reason =
      /^.*(ERROR|Error|failure|failed with).*/m.exec(`${log}\n${outcome.log}`)?.[0] ??
      'it gives no reason';
    throw new CheckError(`qflow's stage ${name} failed: ${reason.trim()}; see qflow.log`);
  }
}
