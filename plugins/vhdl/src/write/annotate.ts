/** Gives each process a label and its side, and splits off the regions that are to be processes. */
import { NameSupply, type Partitioning, type PartitionNode, type Side } from '@cosyra/ir';
import { nameOf, SIDE_ATTRIBUTE } from '../parse/syntax';
import type { Concurrent, Region, Statement, StatementOf } from '../parse/syntax';
import { extentOf } from '../parse/tokens';
import type { Compiled, Source } from '../read';
import { Edits } from './edits';
import { outlineOf, type Outline } from './outline';
import { isHoisted, splitProcess, type Child } from './split';
import { nodesIn } from '../parse/walk';
import { processesIn, type WrittenProcess } from './survey';

/** The text of each file. Of the regions in `splitting`, those that can be are made processes. */
export function annotate(
  { files }: Source,
  compiled: Compiled,
  partition: Partitioning,
  splitting: PartitionNode[],
): { texts: string[]; split: PartitionNode[] } {
  const annotator = new Annotator(files, compiled, partition, splitting);
  return { texts: annotator.run(), split: annotator.split };
}

const wordsIn = (text: string): string[] =>
  text.replace(/--.*/g, '').toLowerCase().match(/\w+/g) ?? [];

function specification(target: string, kind: 'label' | 'architecture', items: string[]): string {
  return `attribute ${SIDE_ATTRIBUTE} of ${target} : ${kind} is "${items.join(' ')}";`;
}

class Annotator {
  readonly split: PartitionNode[] = [];
  private readonly edits: Map<string, Edits>;
  private readonly names: NameSupply;
  private readonly attributes = new Map<Region, { edits: Edits; lines: string[] }>();
  /** Those that have attributes, each with what its own says. */
  private readonly architectures = new Map<Region, string[]>();
  /** The statements that get a label. */
  private readonly labels = new Map<Statement | Concurrent, string>();

  constructor(
    files: Source['files'],
    private readonly compiled: Compiled,
    private readonly partition: Partitioning,
    private readonly splitting: PartitionNode[],
  ) {
    this.edits = new Map(files.map(({ path, text }) => [path, new Edits(text)]));
    this.names = new NameSupply(
      files.flatMap(({ text }) => wordsIn(text)),
      '_',
    );
  }

  run(): string[] {
    const units = this.compiled.units.flat();
    for (const process of processesIn(units, this.compiled.draft)) this.annotate(process);
    for (const unit of units) {
      const edits = this.editsOf(unit);
      for (const old of nodesIn(unit).filter(({ kind }) => kind === 'side')) edits.remove(old);
      const items = this.architectures.get(unit);
      if (!items) continue;
      const lines = this.linesFor(unit, edits);
      lines.unshift(`attribute ${SIDE_ATTRIBUTE} : string;`);
      if (items.length > 0) lines.push(specification(unit.architecture!, 'architecture', items));
    }
    for (const [{ begin }, { edits, lines }] of this.attributes) {
      edits.addBefore(begin.at, lines, begin.isWritten ? '  ' : '');
      if (!begin.isWritten) edits.addBefore(begin.at, ['begin']);
    }
    // A label goes in last, so that it stays next to its statement.
    for (const [statement, label] of this.labels)
      this.editsOf(statement).insert(extentOf(statement).start, `${label} : `);
    return [...this.edits.values()].map((edits) => edits.apply());
  }

  private readonly editsOf = ({ location }: { location: { file: string } }): Edits =>
    this.edits.get(location.file)!;

  /** Letter case does not tell names apart. */
  private readonly fresh = (stem: string): string =>
    stem + this.names.fresh(stem.toLowerCase()).slice(stem.length);

  private linesFor(region: Region, edits: Edits): string[] {
    if (!this.attributes.has(region)) this.attributes.set(region, { edits, lines: [] });
    return this.attributes.get(region)!.lines;
  }

  private sideOf({ name }: PartitionNode): Side {
    return Object.hasOwn(this.partition.decision!.hardware, name) ? 'hardware' : 'software';
  }

  private annotate(process: WrittenProcess): void {
    const { statement, instances, regions } = process;
    const edits = this.editsOf(statement);
    const isOwn = (name: string): boolean => instances.some((it) => it.name === name);
    const own = this.partition.nodes.filter(({ name }) => isOwn(name));
    // Logic without a clock is no process, and has no side.
    if (own.length === 0) return;
    const label = statement.label?.spelling ?? this.fresh(nameOf(statement, 'line'));
    if (!statement.label) this.labels.set(statement, label);
    const architecture = regions.at(-1)!;
    if (!this.architectures.has(architecture)) this.architectures.set(architecture, []);
    const specify = (target: string, items: string[]): number =>
      // GHDL 2.0 fails on an attribute of a concurrent assignment's label.
      statement.isImplicit
        ? this.architectures.get(architecture)!.push(...items)
        : this.linesFor(regions[0], edits).push(specification(target, 'label', items));
    const tasks = this.partition.nodes.filter(({ region }) => region?.parents.some(isOwn));
    const children = new Map<PartitionNode, Child>();
    for (const task of tasks.filter(
      (it) => this.splitting.includes(it) && instances.length === 1,
    )) {
      const outline = outlineOf(task.region!, {
        process,
        units: this.compiled.units.flat(),
        editsOf: this.editsOf,
      });
      if (!outline || !this.fits(outline, process, [...children.values()])) continue;
      children.set(task, {
        label: this.fresh(label + task.name.slice(own[0].name.length)),
        outline,
      });
      this.split.push(task);
    }
    const inPlace = tasks.filter((task) => !children.has(task));
    const isAlike =
      !statement.isImplicit && own.every((node) => this.sideOf(node) === this.sideOf(own[0]));
    specify(label, [
      ...(isAlike ? [this.sideOf(own[0])] : []),
      ...[...(isAlike ? [] : own), ...inPlace].map((node) => `${node.name}=${this.sideOf(node)}`),
    ]);
    for (const [task, child] of children) specify(child.label, [this.sideOf(task)]);
    for (const { region } of inPlace) if (region!.kind === 'loop') this.labelLoops(region!.name);
    if (children.size > 0) splitProcess(process, label, [...children.values()], edits, this.fresh);
  }

  /** No statement may hold two calls, and what is declared outside must hide nothing there. */
  private fits(
    { calls, declarations }: Outline,
    { statement, regions }: WrittenProcess,
    others: Child[],
  ): boolean {
    const taken = others.flatMap(({ outline }) => outline.calls);
    const overlaps = calls.some((call) =>
      taken.some(
        (other) =>
          [other.statement, ...other.around].includes(call.statement) ||
          call.around.includes(other.statement),
      ),
    );
    const [{ source }, own, whole] = [
      this.editsOf(statement),
      extentOf(statement),
      extentOf(regions.at(-1)!),
    ];
    const elsewhere = wordsIn(
      `${source.slice(whole.start, own.start)}\n${source.slice(own.end, whole.end)}`,
    );
    return !overlaps && !declarations.some((it) => isHoisted(it) && elsewhere.includes(it.name));
  }

  /** A loop that is named after its line keeps that name when lines move. */
  private labelLoops(name: string): void {
    const loops = nodesIn(this.compiled.units).filter(
      ({ kind }) => kind === 'loop',
    ) as StatementOf<'loop'>[];
    for (const loop of loops)
      if (!loop.label && nameOf(loop, 'loop') === name) this.labels.set(loop, name);
  }
}
