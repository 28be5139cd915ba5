/** The process in which one flow runs. It takes a task from its parent, and reports as it goes. */
import { relative, resolve } from 'node:path';
import { checkFlow, LOCAL_DISK, runFlow, stepsOf } from '@cosyra/core';
import type { Disk, Observer, RunRequest } from '@cosyra/core';
import { DesignFolder } from './folder';
import type { Tidings, Task } from './job';

const tell = (tidings: Tidings): void => void process.send!(tidings);

/** Serves the page's texts and the design's folder, and nothing else. */
function diskFor({ folder: path, texts }: Task): Disk {
  const folder = new DesignFolder(path);
  const given = new Map(Object.entries(texts).map(([name, text]) => [resolve(name), text]));
  return {
    read(name) {
      const text = given.get(resolve(name));
      return text === undefined ? LOCAL_DISK.read(folder.resolve(name)) : Buffer.from(text);
    },
    kindOf(name) {
      try {
        return given.has(resolve(name)) ? 'file' : LOCAL_DISK.kindOf(folder.resolve(name));
      } catch {
        return undefined;
      }
    },
  };
}

async function perform(task: Task): Promise<void> {
  const { flow, input, set, to, output, wanted } = task;
  const request: RunRequest = {
    flow,
    inputs: [input],
    disk: diskFor(task),
    set,
    to,
    output,
  };
  // The run itself reports whatever is wrong with the plan.
  const plan = await checkFlow(request).catch(() => undefined);
  const ids = stepsOf(plan?.items ?? []).map(({ id }) => id);
  const observer: Observer = {
    message({ location: place, ...message }) {
      const location = place && { ...place, file: relative(task.folder, resolve(place.file)) };
      tell({ kind: 'message', message: { ...message, location } });
    },
    beforeStep: (id) => tell({ kind: 'start', id, progress: ids.indexOf(id) / (ids.length || 1) }),
    afterStep({ id, seconds, status }) {
      if (status !== 'failed') tell({ kind: 'end', id, seconds });
    },
  };
  const { report, files } = await runFlow({ ...request, observers: [observer] });
  const contents = wanted && files.get(wanted);
  tell({
    kind: 'done',
    status: report.status,
    metrics: report.metrics,
    files: [...files.keys()].sort(),
    text: contents && Buffer.from(contents).toString(),
  });
}

process.once('message', (task: Task) => void perform(task));
// If the server dies, no tool may run on.
process.once('disconnect', () =>
  process.platform === 'win32' ? process.exit(1) : process.kill(-process.pid, 'SIGKILL'),
);
