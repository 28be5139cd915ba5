/** The text form of a view that holds programs: YAML without them, and then each after a divider. */
import type { ViewDefinition } from '../design';
import { InputError } from '../diagnostics';
import type { Program } from '../functions/model';
import { parseProgram } from '../functions/parse';
import { printProgram } from '../functions/print';
import { printYaml } from './print-yaml';
import { YamlReader } from './read-yaml';
import type { Shape } from './shape';

const DIVIDER = '=== program\n';

export function textWithPrograms<View>(
  head: Shape,
  holdersOf: (view: View) => { program: Program }[],
): Pick<ViewDefinition<View>, 'print' | 'parse'> {
  return {
    print: (view) =>
      [
        printYaml(view, head),
        ...holdersOf(view).map(({ program }) => `${printProgram(program).trimEnd()}\n`),
      ].join(DIVIDER),

    parse(text, origin) {
      const [yaml, ...programs] = text.split(new RegExp(`^${DIVIDER}`, 'm'));
      const view = new YamlReader(yaml, origin).read<View>(head);
      const holders = holdersOf(view);
      if (programs.length !== holders.length)
        throw new InputError(`"${DIVIDER.trim()}" must follow ${holders.length} times`, origin);
      let line = origin.line + yaml.split('\n').length;
      programs.forEach((program, at) => {
        holders[at].program = parseProgram(program, { ...origin, line });
        line += program.split('\n').length;
      });
      return view;
    },
  };
}
