import type { Location } from '@cosyra/ir';
import { nameOf } from './line-parser';

/** Finds source lines in a module's metadata. */
export class DebugInfo {
  private readonly nodes = new Map<string, string>();
  private readonly files = new Map<string, string>();

  constructor(private readonly displayPath: (path: string) => string) {}

  add(id: string, node: string): void {
    this.nodes.set(id, node);
  }

  /** The place that a line's `!dbg` attachment names or, for a loop's jump back, the loop's start. */
  locate(line: string): Location | undefined {
    const loop = this.nodes.get(/!llvm\.loop (!\d+)/.exec(line)?.[1] ?? '');
    const id = /!\{!\d+, (!\d+)/.exec(loop ?? '') ?? /!dbg (!\d+)/.exec(line);
    const node = this.nodes.get(id?.[1] ?? '') ?? '';
    const row = Number(/\bline: (\d+)/.exec(node)?.[1]);
    if (!row) return undefined;
    const column = Number(/\bcolumn: (\d+)/.exec(node)?.[1]);
    return { file: this.fileOf(node), line: row, ...(column ? { column } : {}) };
  }

  /** For a loop's jump back, the text of each property that pragmas gave the loop. */
  loopProperties(line: string): string[] {
    const pending = new Set(/!llvm\.loop (!\d+)/.exec(line)?.slice(1));
    // clang hangs the properties of a later transformation on those of an earlier one.
    for (const id of pending) {
      const node = this.nodes.get(id) ?? '';
      if (/^(distinct )?!\{/.test(node))
        for (const [inner] of node.matchAll(/!\d+/g)) pending.add(inner);
    }
    return [...pending].map((id) => this.nodes.get(id) ?? '');
  }

  private fileOf(node: string): string {
    const id = (/\bfile: (!\d+)/.exec(node) ?? /\bscope: (!\d+)/.exec(node))?.[1];
    if (id === undefined)
      return this.displayPath(nameOf(/filename: ("[^"]*")/.exec(node)?.[1] ?? ''));
    if (!this.files.has(id)) this.files.set(id, this.fileOf(this.nodes.get(id) ?? ''));
    return this.files.get(id)!;
  }
}
