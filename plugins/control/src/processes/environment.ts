import { InputError } from '@cosyra/core';
import { acceptorsOf, adviseName, bitNamedBy, type Control, type ProcessSystem } from '@cosyra/ir';

/** Makes an assumption of every rule, and sees that each terminal is a bit of a port. */
export function asEnvironment(
  control: Control,
  { inputs, outputs }: ProcessSystem,
  file: string,
): Control {
  if (control.outputs || control.controller)
    throw new InputError('an environment has neither outputs nor a controller', { file });
  const { edges = [], delays = [], activations = [], exclusions = [], automata = [] } = control;
  for (const rule of [...edges, ...delays, ...activations, ...exclusions, ...automata])
    rule.assumed = true;
  const widths = new Map([...inputs, ...outputs].map(({ name, width }) => [name, width]));
  for (const { terminals, location } of acceptorsOf(control)) {
    for (const terminal of terminals) {
      const { port, bit } = bitNamedBy(terminal);
      const width = widths.get(port);
      if (width === undefined)
        throw new InputError(
          `the design has no port '${port}'; ${adviseName(port, [...widths.keys()])}`,
          location,
        );
      if (bit >= width || (width > 1 && port === terminal))
        throw new InputError(
          `name a bit of ${port}, from ${port}[0] to ${port}[${width - 1}]`,
          location,
        );
    }
  }
  return control;
}
