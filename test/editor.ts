/** Starts `cosyra edit`, and talks to it as its page would. */
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { request } from 'node:http';
import { setTimeout as sleep } from 'node:timers/promises';
import { LAUNCHER } from './command';

const running = new Set<() => Promise<unknown>>();

afterEach(() => Promise.all([...running].map((stop) => stop())));

/** Waits until the probe gives something. */
export async function until(probe) {
  for (let round = 0; round < 2400; round++) {
    const found = await probe();
    if (found) return found;
    await sleep(50);
  }
  throw new Error(`this never came true: ${probe}`);
}

export async function startEditor(
  cwd,
  file,
  { launcher = LAUNCHER, env = {}, flags = ['--no-open'] } = {},
) {
  const child = spawn(process.execPath, [launcher, 'edit', file, ...flags], {
    cwd,
    env: { ...process.env, ...env },
    stdio: ['ignore', 'pipe', 'inherit'],
  });
  const exit = once(child, 'exit');
  const stop = async (signal: NodeJS.Signals = 'SIGINT') => {
    running.delete(stop);
    child.kill(signal);
    return (await exit)[0];
  };
  running.add(stop);
  const [printed] = await Promise.race([once(child.stdout, 'data'), exit]);
  const url = new URL(/http\S+/.exec(String(printed))[0]);

  /** A path that starts with `/` goes without the token. A header that is `undefined` is left out. */
  const call = (method, path, body?, changes = {}) =>
    new Promise<{ status; headers; text; json }>((resolve, reject) => {
      const headers = Object.entries({ origin: url.origin, ...changes }).filter(
        ([, value]) => value,
      );
      const target = path.startsWith('/') ? path : url.pathname + path;
      request(
        url,
        { method, path: target, headers: Object.fromEntries(headers), agent: false },
        async (reply) => {
          const text = Buffer.concat(await reply.toArray()).toString();
          const json = reply.headers['content-type'] === 'application/json' && JSON.parse(text);
          resolve({ status: reply.statusCode, headers: reply.headers, text, json });
        },
      )
        .on('error', reject)
        .end(body && JSON.stringify(body));
    });
  const outcome = () =>
    until(async () => {
      const { run } = (await call('GET', 'status')).json;
      return run.status !== 'running' && run;
    });
  return { url, call, outcome, stop };
}
