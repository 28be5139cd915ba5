/** Takes one C program through `c-to-verilog`, within this process, and holds it to known output. */
import { load } from './noc-common.mjs';

const { formatMessage, runFlow } = load('core');

/**
 * The verdict is `agreed`, `refused` for a located error about the input, or `wrong` for anything
 * else, a failed check or a crash included. `output` has one character to a byte.
 */
export async function judge(input, { output, status }, set) {
  const { exitStatus, report, design } = await runFlow({
    flow: 'c-to-verilog',
    inputs: [input],
    set,
  });
  const error = report.messages.find(({ severity }) => severity === 'error');
  if (exitStatus !== 0) {
    const verdict = exitStatus === 2 && isInSource(error.location) ? 'refused' : 'wrong';
    return { verdict, reason: formatMessage(error).split('\n')[0] };
  }
  const [call] = design.verification.calls;
  return call.output === output && Number(BigInt(call.result) & 255n) === status
    ? { verdict: 'agreed' }
    : {
        verdict: 'wrong',
        reason: `it returns ${call.result} and prints ${JSON.stringify(call.output.slice(0, 200))}`,
      };
}

function isInSource(location) {
  return location?.line !== undefined && /\.[ch]$/.test(location.file);
}

/** Settings, from words such as `clock=5`. */
export function settingsOf(words) {
  return Object.fromEntries(words.map((word) => word.split(/=(.*)/s, 2)));
}

/** Prints how often each verdict was given. A wrong program sets the exit status. */
export function printCounts(results, verdicts) {
  const count = (wanted) => results.filter(({ verdict }) => verdict === wanted).length;
  console.log(
    `${results.length} programs: ${verdicts.map((one) => `${count(one)} ${one}`).join(', ')}`,
  );
  if (count('wrong') > 0) process.exitCode = 1;
}
