/** One `printf` conversion. It prints one operand, whose width stands for C's length modifier. */
export interface Conversion {
  /** `d` reads the operand as signed; `f`, `e` and `g` read 64 bits as an IEEE-754 double. */
  style: 'd' | 'u' | 'x' | 'X' | 'o' | 'c' | 'f' | 'e' | 'g';
  /** Any of C's flags: `-`, `+`, a blank, `#` and `0`. */
  flags?: string;
  fieldWidth?: number;
  precision?: number;
}

/** Literal text, one character to a byte, and conversions in the order of their operands. */
export type Format = (string | Conversion)[];
