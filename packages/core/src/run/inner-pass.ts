/** Lets one pass call another by name, as a search does its scheduler. */
import { InputError, type Design } from '@cosyra/ir';
import type { Analysis, Context, InnerPass, Options } from '../contract';
import { crashOf, isDiagnostic } from '../failures';
import { quoted, unknownName } from '../names';
import { factsOf } from '../read/inputs';
import { completeBound } from '../recipe/values';
import type { Surroundings } from './context';
import { featuresOf } from './obligations';

/** `outer` is the calling step's context, and `analysisNamed` looks in the registry. */
export function openInnerPass(
  name: string,
  given: Options,
  outer: Context<never>,
  { registry, services }: Surroundings,
  analysisNamed: (name: string) => Analysis<unknown>,
): InnerPass {
  const passes = registry.all('passes');
  const entry = passes.find(({ declaration }) => declaration.name === name);
  if (!entry)
    throw new InputError(
      unknownName(
        'pass',
        name,
        passes.map(({ declaration }) => declaration.name),
      ),
    );
  const { declaration, provider } = entry;
  const { needs = [], honours } = declaration;
  const bound = Object.entries(given).map(
    ([key, value]) => [key, { value, folder: '.', settings: [] as string[] }] as const,
  );
  const options = completeBound(
    new Map(bound),
    declaration.options,
    `pass "${name}"`,
    undefined,
  ) as never;
  const ignore = (): void => {};

  async function run(design: Design): Promise<void> {
    const refuse = (what: string) =>
      new InputError(`step "${outer.step}" cannot use the pass "${name}", which ${what}`);
    const missing = needs.filter((fact) => !factsOf(design).includes(fact));
    if (missing.length > 0) throw refuse(`needs ${quoted(missing)}`);
    const disregarded = honours
      ? featuresOf(design, needs).filter((each) => !honours.includes(each))
      : [];
    if (disregarded.length > 0) throw refuse(`cannot honour the design's ${quoted(disregarded)}`);
    const { seed, step, home, service, pass, flow, readFile, kindOf } = outer;
    const context: Context<never> = {
      ...{ seed, step, home, service, pass, flow, readFile, kindOf, options },
      ...{ metric: ignore, count: ignore, warn: ignore, writeFile: ignore },
      analysis: <Result>(wanted: Analysis<Result> | string) =>
        (typeof wanted === 'string' ? analysisNamed(wanted) : wanted).compute(design) as Result,
    };
    try {
      const code = entry!.load();
      await (typeof code === 'function' ? services.construct(code) : code).run(design, context);
    } catch (error) {
      throw isDiagnostic(error)
        ? error
        : crashOf(`pass "${name}" of plugin "${provider.name}"`, error);
    }
  }
  return { declaration, run };
}
