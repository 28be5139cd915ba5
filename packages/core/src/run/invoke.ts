/** Calls the code of a step. Whatever escapes from it, other than a diagnostic, names its plugin. */
import { isStackOverflow, isViewName, nestedTooDeeply, type Design } from '@cosyra/ir';
import type { EmitterContext, Fact, Options } from '../contract';
import { Crash, crashOf, isDiagnostic } from '../failures';
import { optionSchemas } from '../options';
import type { Inputs } from '../read/inputs';
import { describeCode, type PlannedStep } from '../recipe/plan';
import { completeBound } from '../recipe/values';
import { createContext, type Surroundings } from './context';

/** Adds the properties among some facts to a design. */
export function establish(design: Design, facts: readonly Fact[]): void {
  const fresh = facts.filter((fact) => !isViewName(fact) && !design.properties.includes(fact));
  design.properties = [...design.properties, ...fresh].sort();
}

async function guard(
  culprit: string,
  hook: () => void | Promise<void>,
  signal?: AbortSignal,
): Promise<void> {
  let onAbort = (): void => {};
  const aborted = new Promise<never>((_, reject) => (onAbort = () => reject(signal?.reason)));
  signal?.addEventListener('abort', onAbort);
  try {
    await Promise.race([hook(), aborted]);
  } catch (error) {
    throw isDiagnostic(error) || error instanceof Crash ? error : crashOf(culprit, error);
  } finally {
    signal?.removeEventListener('abort', onAbort);
  }
}

export async function invoke(
  step: PlannedStep,
  inputs: Inputs,
  surroundings: Surroundings,
): Promise<void> {
  const { host, services, tracked } = surroundings;
  const { design } = tracked;
  const { runnable } = step;
  const contextFor = (options: Options): EmitterContext<never> =>
    createContext(options, surroundings);

  if (runnable.kind !== 'read') {
    const context = contextFor(step.options);
    const hook = (): void | Promise<void> => {
      if (runnable.kind === 'emitters') return runnable.load().emit(design, context);
      const pass = runnable.load();
      return (typeof pass === 'function' ? services.construct(pass) : pass).run(design, context);
    };
    return guard(describeCode(step), hook, host.signal);
  }

  Object.assign(design, inputs.stored?.design);
  for (const { reader, files } of inputs.sources) {
    const { name, options: schema, provides } = reader.declaration;
    const accepted = optionSchemas(schema);
    const given = new Map([...step.given].filter(([option]) => Object.hasOwn(accepted, option)));
    const context = contextFor(completeBound(given, schema, `reader "${name}"`, step.location));
    const culprit = `reader "${name}" of plugin "${reader.provider.name}"`;
    const read = async (): Promise<void> => {
      try {
        await reader.load().read(files, design, context);
      } catch (error) {
        const isTooDeep = reader.provider.isBuiltIn && isStackOverflow(error);
        throw isTooDeep ? nestedTooDeeply({ file: files[0].path }) : error;
      }
    };
    await guard(culprit, read, host.signal);
    establish(design, provides);
  }
}
