import type { ViewDefinition } from '../design';
import { checkProgram } from './check';
import type { Program } from './model';
import { parseProgram } from './parse';
import { printProgram } from './print';
import { operationsOf } from './values';

export const SPECIFICATION_VIEW: ViewDefinition<Program> = {
  check: checkProgram,
  print: printProgram,
  parse: parseProgram,
};

export const FUNCTIONS_VIEW: ViewDefinition<Program> = {
  ...SPECIFICATION_VIEW,
  measure: ({ functions }) => ({
    operations: functions.reduce((sum, func) => sum + operationsOf(func).length, 0),
  }),
};
