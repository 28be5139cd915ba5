import type { ViewDefinition } from '../design';
import { printYaml } from '../records/print-yaml';
import { YamlReader } from '../records/read-yaml';
import { checkShape } from '../records/shape';
import { checkDataflow, checkUnitLibrary, parseUnitLibrary } from './check';
import { DATAFLOW_SHAPE, TIMETABLE_SHAPE, UNITS_SHAPE } from './check';
import { judgeTimetable } from './judge';
import type { Dataflow, OperationTimetable, UnitLibrary } from './model';

export const DATAFLOW_VIEW: ViewDefinition<Dataflow> = {
  check: checkDataflow,
  print: (graph) => printYaml(graph, DATAFLOW_SHAPE),
  parse: (text, origin) => new YamlReader(text, origin).read(DATAFLOW_SHAPE),
};

export const UNITS_VIEW: ViewDefinition<UnitLibrary> = {
  dependsOn: ['dataflow'],
  // A broken graph is for its own checker to report.
  check: (library, { dataflow }) =>
    checkUnitLibrary(
      library,
      dataflow && checkDataflow(dataflow).length === 0 ? dataflow : undefined,
    ),
  print: (library) => printYaml(library, UNITS_SHAPE),
  parse: parseUnitLibrary,
};

export const TIMETABLE_VIEW: ViewDefinition<OperationTimetable> = {
  dependsOn: ['dataflow', 'units'],
  print: (timetable) => printYaml(timetable, TIMETABLE_SHAPE),
  parse: (text, origin) => new YamlReader(text, origin).read(TIMETABLE_SHAPE),
  measure: (timetable, { dataflow, units }) => judgeTimetable(dataflow!, units!, timetable).metrics,

  check(timetable, { dataflow, units }) {
    const malformed = checkShape(timetable, TIMETABLE_SHAPE, 'timetable');
    if (malformed.length > 0) return malformed;
    if (!dataflow || !units || checkDataflow(dataflow)[0] || checkUnitLibrary(units, dataflow)[0])
      return [{ message: 'a timetable needs the views dataflow and units, both valid' }];
    return judgeTimetable(dataflow, units, timetable).problems;
  },
};
