/** A processor's costs, after Gupta and De Micheli, "Constrained Software Synthesis for Embedded Applications". */
import type { VoltageLevel } from '../platform/model';

export type InstructionClass =
  | 'load'
  | 'store'
  | 'move'
  | 'exchange'
  | 'alu'
  | 'multiply'
  | 'divide'
  | 'compare'
  | 'jump'
  | 'branchTaken'
  | 'branchNotTaken'
  | 'call'
  | 'return'
  | 'setInterrupts'
  | 'clearInterrupts'
  | 'halt';

/** A machine of 32-bit words with flat, byte-addressed memory. Times are in its own cycles. */
export interface ProcessorModel {
  name: string;
  kind: 'load-store' | 'register-memory' | 'memory-memory';
  /** How many are free for values. */
  registers: number;
  /** Without the time to form an address and to reach memory. */
  instructions: Record<InstructionClass, number>;
  /** To form the address of a variable, and of an array's element. */
  addressing: { direct: number; indexed: number };
  memoryAccess: number;
  interruptResponse: number;
  /** From one thread to another, in each code style. */
  switches: { subroutines: number; coroutines: number; cases: number };
  instructionBytes: number;
  /** In picojoules, at the first level: of a cycle at work, of one asleep, and of a cycle of one look-up table in a busy accelerator. */
  energy?: { active: number; asleep: number; perTable?: number };
  /** The fastest first. */
  levels?: Required<VoltageLevel>[];
  levelSwitch?: number;
}
