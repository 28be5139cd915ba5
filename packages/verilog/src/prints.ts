/** Print statements as calls of the tasks in `print-tasks.ts`, which synthesis does not see. */
import { conversionToText, isFloating, visitStatements } from '@cosyra/ir';
import type { Conversion, Expression, Module, PrintStatement } from '@cosyra/ir';
import type { ExpressionPrinter } from './expressions';
import { paragraphs, stringText } from './layout';
import type { ModuleNames } from './names';
import * as tasks from './print-tasks';

const MOST_CHARACTERS = 64;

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
  private readonly widths: tasks.TaskWidths = { text: 8, conversion: 8, integer: 64 };
  private readonly called = new Set<string>();
  private readonly isNeeded: boolean;

  constructor(
    module: Module,
    private readonly names: ModuleNames,
    private readonly expressions: ExpressionPrinter,
  ) {
    const prints = printsOf(module);
    this.isNeeded = prints.length > 0;
    for (const { width } of prints.flatMap((print) => print.operands)) {
      this.widths.integer = Math.max(this.widths.integer, width);
    }
  }

  statement({ format, operands }: PrintStatement): string[] {
    let next = 0;
    const calls = format.flatMap((part) =>
      typeof part === 'string' ? this.text(part) : this.conversion(part, operands[next++]),
    );
    return simulationOnly(calls);
  }

  /** The tasks that the statements so far have called. */
  declarations(): string[] {
    if (!this.isNeeded) return [];
    const hasAny = (...names: string[]): boolean => names.some((name) => this.called.has(name));
    const needed = [
      tasks.byteTask,
      hasAny('print_text') && tasks.textTask,
      hasAny('print_character', 'print_integer', 'print_double') && tasks.fieldTasks,
      hasAny('print_character') && tasks.characterTask,
      hasAny('print_integer') && tasks.integerTask,
      hasAny('print_double') && tasks.doubleTasks,
    ];
    const texts = needed.flatMap((task) => (task ? task(this.widths).trim() : []));
    const sections = texts.map((text) =>
      text.replace(/\bprint_\w+/g, (name) => this.names.helper(name)).split('\n'),
    );
    const waived = ['WIDTH', 'BLKSEQ'].map((name) => `// verilator lint_off ${name}`);
    const head = ["// C's printf, for simulation.", '// verilator lint_save', ...waived];
    return simulationOnly(paragraphs(head, ...sections, ['// verilator lint_restore']));
  }

  /** A string literal cannot hold a zero byte. */
  private text(text: string): string[] {
    const pieces = text.match(new RegExp(`\0|[^\0]{1,${MOST_CHARACTERS}}`, 'g')) ?? [];
    return pieces.map((piece) => {
      if (piece === '\0') return this.call('print_byte', "8'd0");
      this.widths.text = Math.max(this.widths.text, 8 * piece.length);
      return this.call('print_text', stringText(piece));
    });
  }

  private conversion(conversion: Conversion, operand: Expression): string {
    const specification = conversionToText(conversion);
    const resized = (width: number, isSigned = false): string => {
      const operator = operand.width > width ? 'slice' : isSigned ? 'sext' : 'zext';
      return this.expressions.text({ kind: 'apply', operator, width, low: 0, operands: [operand] });
    };
    if (specification === '%c') return this.call('print_byte', resized(8));
    this.widths.conversion = Math.max(this.widths.conversion, 8 * specification.length);
    const text = stringText(specification);
    if (conversion.style === 'c') return this.call('print_character', text, resized(8));
    if (isFloating(conversion)) return this.call('print_double', text, resized(64));
    return this.call('print_integer', text, resized(this.widths.integer, conversion.style === 'd'));
  }

  private call(task: string, ...values: string[]): string {
    this.called.add(task);
    return `${this.names.helper(task)}(${values.join(', ')});`;
  }
}
