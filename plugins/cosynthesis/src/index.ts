import { definePlugin } from '@cosyra/core';
import { allocatePipeline, allocateProcessors, chooseDesign } from './allocate';
import { buildLibrary } from './build-library';
import { generateLibrary } from './generate-library';
import { integratedMilp } from './integrated/pass';
import { pipelineTasks } from './pipeline-tasks';
import { refineSchedule } from './refine-schedule';
import { checkPeriod, prepareStream, reportBuffers } from './stream';

export default definePlugin({
  name: 'cosynthesis',
  passes: [
    generateLibrary,
    buildLibrary,
    prepareStream,
    allocateProcessors,
    allocatePipeline,
    integratedMilp,
    pipelineTasks,
    refineSchedule,
    chooseDesign,
    reportBuffers,
    checkPeriod,
  ],
});
