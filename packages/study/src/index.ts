/** Studies: many runs of a flow, and the comparison of their results. */
export { combine, type Experiment } from './plan/experiment';
export { findExperiment, shippedExperiments } from './plan/experiment-file';
export { planStudy } from './plan/study';
export { describeRun } from './report/page';
export { summaryTable } from './report/tables';
export { oneLine } from './report/text-formats';
export { writeReport } from './report/write';
export { impossibleRuns, type Comparison } from './results/comparison';
export { checkAnalysis, FORMAT_VERSION, type Analysis, type Results } from './results/results';
export { openFolder, readResults } from './results/store';
export { runStudy, type Progress } from './run/run-study';
export { serveQueue } from './run/worker';
