/** PICSIL designs: the model, its file, its checks and its edits. Nothing here needs Node. */
export * from './check/analyse';
export { primitiveStates, stateEntered, type PrimitiveState } from './check/controller';
export { pinsIn, type Condition, type Move, type StateMachine } from './check/equations';
export {
  isPrimitive,
  lineageOf,
  pinAt,
  unitsIn,
  type Net,
  type Pin,
  type Unit,
} from './check/flatten';
export type { Edited } from './edit/apply';
export * from './edit/controller';
export * from './edit/copy';
export * from './edit/flows';
export * from './edit/nodes';
export * from './edit/rename';
export type { Finding, Places, Spot, TextField } from './findings';
export * from './ids';
export type { StoreEntry } from './language/dictionary';
export type { Protocols } from './language/protocols';
export { translateBody, type TranslatedBody } from './language/statements';
export type { Type } from './language/types';
export {
  bundleAt,
  bundlesAt,
  bundlesIn,
  elementOf,
  levelAt,
  linkNamed,
  visibleLinks,
} from './links';
export type { Bundle, Direction, End, Level } from './links';
export * from './model';
export * from './text/parse';
export * from './text/print';
export { LANGUAGE_KEYWORDS, nameFault } from './text/words';
