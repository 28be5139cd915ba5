/** What the passes of this plugin have in common. */
import { CLOCK_OPTION } from './timing/technology';

export const CLOCKED = { type: 'object', properties: { clock: CLOCK_OPTION } };
export const AFTER_BINDING = ['hardware', 'verification'];
export const AFTER_SCHEDULING = ['units-bound', 'registers-bound', ...AFTER_BINDING];
export const CHANGES_PROGRAM = {
  needs: ['functions', 'memories-split'],
  invalidates: ['synthesis', ...AFTER_SCHEDULING],
};
