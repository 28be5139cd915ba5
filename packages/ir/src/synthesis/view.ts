import type { Design, ViewDefinition } from '../design';
import type { Problem } from '../diagnostics';
import { checkProgram } from '../functions/check';
import { ControlFlow } from '../functions/control-flow';
import { memoriesByName } from '../functions/memories';
import type { Func, Program } from '../functions/model';
import { ValueTable } from '../functions/values';
import { Problems } from '../records/names';
import { printYaml } from '../records/print-yaml';
import { YamlReader } from '../records/read-yaml';
import { checkShape } from '../records/shape';
import { checkBinding } from './check-binding';
import { ScheduleChecker, type ScheduleScope } from './check-schedule';
import { stateCount, type Synthesis } from './model';
import { SYNTHESIS_SHAPE } from './text';

export const SYNTHESIS_VIEW: ViewDefinition<Synthesis> = {
  dependsOn: ['functions'],
  check: checkSynthesis,
  print: (synthesis) => printYaml(synthesis, SYNTHESIS_SHAPE),
  parse: (text, origin) => new YamlReader(text, origin).read<Synthesis>(SYNTHESIS_SHAPE),

  measure(synthesis) {
    const schedules = Object.values(synthesis.schedules).flatMap((blocks) => Object.values(blocks));
    return {
      states: schedules.reduce((sum, schedule) => sum + stateCount(schedule), 0),
      loops: synthesis.loops.length,
      pipelinedLoops: schedules.filter(({ pipeline }) => pipeline).length,
    };
  },
};

function checkSynthesis(synthesis: Synthesis, { functions: program }: Design): Problem[] {
  const malformed = checkShape(synthesis, SYNTHESIS_SHAPE, 'synthesis');
  if (malformed.length > 0) return malformed;
  if (!program) return [{ message: 'synthesis describes the view functions, which is missing' }];
  // A broken program is for its own checker to report.
  if (checkProgram(program).length > 0) return [];
  const problems = new Problems();
  for (const func of program.functions) checkFunction(func, program, synthesis, problems);
  for (const { func, header, blocks } of synthesis.loops) {
    if ([header, ...blocks].every((label) => synthesis.schedules[func]?.[label])) continue;
    problems.add(() => `the loop at ${header} of ${func} names a block that does not exist`);
  }
  if (problems.found.length === 0) checkBinding(synthesis, program, problems);
  return problems.found;
}

function checkFunction(
  func: Func,
  program: Program,
  synthesis: Synthesis,
  problems: Problems,
): void {
  const scope: ScheduleScope = {
    synthesis,
    memories: memoriesByName(program),
    values: new ValueTable(func),
    flow: new ControlFlow(func),
    complain: (what, location) =>
      problems.add(() => `in function ${func.name}, ${what}`, location ?? func.location),
  };
  const schedules = synthesis.schedules[func.name] ?? {};
  for (const block of func.blocks) {
    if (Object.hasOwn(schedules, block.label))
      new ScheduleChecker(block, schedules[block.label], scope).check();
    else scope.complain(`${block.label} has no schedule`);
  }
}
