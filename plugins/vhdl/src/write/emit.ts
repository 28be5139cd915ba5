/**
 * Writes the partition into the source. Only a design that passes messages is split: in any other, the
 * deltas of a handshake would show, so a region stays where it is and its parent's attribute names it.
 */
import { InputError, type Context, type Design } from '@cosyra/core';
import { elaborateProcesses, keptStimuli, recordRun, replayRun } from '@cosyra/ir';
import type { PartitionNode } from '@cosyra/ir';
import { compile, type Compiled, type Source } from '../read';
import { passesMessages } from '../time/messages';
import { annotate } from './annotate';
import { joinFiles } from './join';
import { withLinks, withoutLinks } from './links';

/** How many times slower the split design may be, before it counts as stuck. */
const SLOWDOWN = 50;

export function emitVhdl(design: Design, context: Context<unknown>): void {
  const { files, options } = design.annotations.vhdl as unknown as Source;
  const source = {
    options,
    files: files.map((it) => ({ ...it, text: it.text.replaceAll('\r\n', '\n') })),
  };
  const original = compile(source.files, { options, warn() {} });
  const { name } = original.draft;
  const path = `${name.replace(/[^\w-]+/g, '_')}.vhd`;
  const write = (splitting: PartitionNode[]): { text: string; split: PartitionNode[] } => {
    const { texts, split } = annotate(source, original, design.partition!, splitting);
    return { text: joinFiles(texts.map(withoutLinks)), split };
  };
  if (!passesMessages(original.draft)) return context.writeFile(path, write([]).text);

  const reread = (text: string): Compiled => compile([{ path, text }], { options, warn() {} });
  const recording = recordRun(elaborateProcesses(original.processes), keptStimuli(design));
  const canSplit = (regions: PartitionNode[]): boolean => {
    try {
      const { text, split } = write(regions);
      if (split.length < regions.length) return false;
      const system = elaborateProcesses(reread(text).processes);
      return !replayRun(system, recording, SLOWDOWN * (recording.cycles + 100));
    } catch (error) {
      // A signal may need a type that has no bounds, or that cannot be seen where it is declared.
      if (error instanceof InputError) return false;
      throw error;
    }
  };
  const regions = design.partition!.nodes.filter(({ region }) => region?.parents.length === 1);
  const splitting =
    regions.length === 0 || canSplit(regions)
      ? regions
      : regions.reduce<PartitionNode[]>(
          (kept, next) => (canSplit([...kept, next]) ? [...kept, next] : kept),
          [],
        );
  const { text } = write(splitting);
  const linked = withLinks(text, reread(text));
  if (typeof linked !== 'string')
    context.warn(
      `a simulator will not know this call, so ${path} is for synthesis only; call it within the process, on signals of the architecture or its ports`,
      linked,
    );
  context.writeFile(path, typeof linked === 'string' ? linked : text);
}
