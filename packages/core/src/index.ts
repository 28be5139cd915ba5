export { CheckError, InputError } from '@cosyra/ir';
export type { Design, Location, Problem } from '@cosyra/ir';
export * from './contract';
export * from './tokens';
