import { definePass, InputError, type Context } from '@cosyra/core';
import { addTypes, checkFit, checkPlatform, identicalProcessors } from '@cosyra/ir';
import type { Design, Platform } from '@cosyra/ir';
import { PLATFORM_OPTION, readPlatform, refuse } from '@cosyra/timetable';
import { DEFAULT_PROCESSORS, instantiate } from './instantiate';

interface PlatformOptions {
  processors?: number;
  platform?: string;
}

export const buildPlatform = definePass<PlatformOptions>({
  name: 'build-platform',
  summary: "Reads a platform, or builds one from the input's library or of identical processors.",
  needs: ['application'],
  provides: ['platform'],
  invalidates: ['implementations'],
  options: {
    type: 'object',
    properties: {
      processors: {
        type: 'integer',
        minimum: 1,
        maximum: 4096,
        description: `How many identical processors; ${DEFAULT_PROCESSORS} if nothing else says.`,
      },
      platform: PLATFORM_OPTION,
    },
  },
  run(design, context) {
    adoptPlatform(design, choosePlatform(design, context), context.options);
  },
});

export function adoptPlatform(design: Design, platform: Platform, options: PlatformOptions): void {
  const hint = "the tasks need a platform that has these; name its file with '--set platform='";
  refuse(checkPlatform(platform));
  refuse(checkFit(design.application!, platform), options.platform ? undefined : hint);
  design.platform = platform;
}

/** `usual` is the number of processors where neither an option nor a platform gives one. */
export function choosePlatform(
  { application, platform: present }: Design,
  context: Context<PlatformOptions>,
  usual?: number,
): Platform {
  const { processors, platform: name } = context.options;
  const tasks = application!.graphs.flatMap((graph) => graph.tasks);
  const isLibrary = present?.processors.length === 0;
  if (name === undefined) {
    if (processors === undefined && present && !isLibrary) return present;
    if (present && (isLibrary || tasks.some(({ costs }) => costs)))
      return instantiate(present, tasks, processors ?? usual);
    return identicalProcessors(processors ?? usual ?? DEFAULT_PROCESSORS);
  }
  const { path, written } = readPlatform(name, context);
  const platform = isLibrary ? addTypes(written, present) : written;
  refuse(checkPlatform(platform));
  const count = platform.processors.length;
  if (count === 0 && (platform.processorTypes.length > 0 || platform.links.length === 0))
    return instantiate(platform, tasks, processors ?? usual);
  if (count === 0) {
    throw new InputError("the platform has no processors; list some under 'processors'", {
      file: path,
    });
  }
  if (processors !== undefined && processors !== count) {
    throw new InputError(
      `this platform has ${count} processors, but 'processors' is ${processors}; set only one of them`,
      { file: path },
    );
  }
  return platform;
}
