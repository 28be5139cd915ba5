/** Print statements as calls of the tasks in `print-tasks.ts`, which synthesis does not see. */
import { conversionToText, visitStatements } from '@cosyra/ir';
import type { Conversion, Expression, Module, PrintStatement } from '@cosyra/ir';
import type { ExpressionPrinter } from './expressions';
import { paragraphs, stringText } from './layout';
import type { ModuleNames } from './names';
import * as tasks from './print-tasks';

const MOST_CHARACTERS = 32;

const CONVERTERS = [
  { styles: [...'c'], task: 'print_character', source: tasks.characterTask },
  { styles: [...'duxXo'], task: 'print_integer', source: tasks.integerTask },
  { styles: [...'feg'], task: 'print_double', source: tasks.doubleTasks },
];

export function printsOf(module: Module): PrintStatement[] {
  const prints: PrintStatement[] = [];
  visitStatements(module.clocked, (statement) => {
    if (statement.kind === 'print') prints.push(statement);
  });
  return prints;
}

export function simulationOnly(lines: string[]): string[] {
  return ['`ifndef SYNTHESIS', ...lines, '`endif'];
}

export class PrintPrinter {
  private readonly sizes: tasks.TaskSizes = { text: 8, conversion: 8, integer: 64, pieces: 1 };
  private readonly styles = new Set<string>();
  private readonly isNeeded: boolean;

  constructor(
    module: Module,
    private readonly names: ModuleNames,
    private readonly expressions: ExpressionPrinter,
  ) {
    const prints = printsOf(module);
    this.isNeeded = prints.length > 0;
    for (const { width } of prints.flatMap((print) => print.operands)) {
      this.sizes.integer = Math.max(this.sizes.integer, width);
    }
  }

  statement({ format, operands }: PrintStatement): string[] {
    let next = 0;
    const calls = format.flatMap((part) =>
      typeof part === 'string' ? this.text(part) : this.conversion(part, operands[next++]),
    );
    this.sizes.pieces += calls.length;
    return simulationOnly(calls);
  }

  /** What must end the clocked process. */
  flush(): string[] {
    if (!this.isNeeded) return [];
    const [queued, flush] = ['print_queued', 'print_flush'].map((it) => this.names.helper(it));
    return simulationOnly([`if (${queued} != 0) ${flush};`]);
  }

  /** The tasks that the statements so far need. */
  declarations(): string[] {
    if (!this.isNeeded) return [];
    const used = CONVERTERS.filter(({ styles }) => styles.some((style) => this.styles.has(style)));
    const texts = [
      tasks.queueTasks(this.sizes, new Map(used.map(({ task, styles }) => [task, styles]))),
      tasks.byteTask(),
      ...(used.length > 0 ? [tasks.fieldTasks(this.sizes)] : []),
      ...used.map(({ source }) => source(this.sizes)),
    ];
    const rename = (name: string): string => this.names.helper(name);
    const sections = texts.map((text) =>
      text
        .trim()
        .replace(/\bprint_\w+/g, rename)
        .split('\n'),
    );
    const waived = ['WIDTH', 'BLKSEQ'].map((name) => `// verilator lint_off ${name}`);
    const head = ["// C's printf, for simulation.", '// verilator lint_save', ...waived];
    return simulationOnly(paragraphs(head, ...sections, ['// verilator lint_restore']));
  }

  /** A string literal cannot hold a zero byte, and Icarus misreads those beyond ASCII. */
  private text(text: string): string[] {
    const pieces = text.match(new RegExp(`[\t\n -~]{1,${MOST_CHARACTERS}}|[^]`, 'g')) ?? [];
    return pieces.map((piece) => {
      if (/[^\t\n -~]/.test(piece)) {
        const value = String(piece.charCodeAt(0));
        return this.conversion({ style: 'c' }, { kind: 'literal', width: 8, value });
      }
      this.sizes.text = Math.max(this.sizes.text, 8 * piece.length);
      return `${this.names.helper('print_text')}(${stringText(piece)});`;
    });
  }

  private conversion(conversion: Conversion, operand: Expression): string {
    const { sizes } = this;
    const text = conversionToText(conversion);
    this.styles.add(conversion.style);
    sizes.conversion = Math.max(sizes.conversion, 8 * text.length);
    const value = this.expressions.text({
      kind: 'apply',
      operator: conversion.style === 'd' ? 'sext' : 'zext',
      width: sizes.integer,
      operands: [operand],
    });
    return `${this.names.helper('print_value')}(${stringText(text)}, ${value});`;
  }
}
