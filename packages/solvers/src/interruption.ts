/**
 * Lets Ctrl-C end a search as its time limit would.
 *
 * A listener for SIGINT runs only between events, so it would never reach a search that is one long
 * loop, and it would make Ctrl-C wait for every such loop. Node's watchdog, which its REPL uses, can be
 * asked at any time instead. It is on guard only from a search's first question to the end of the
 * step. At other times, or in a Node without it, Ctrl-C ends the process as usual.
 */

interface Watchdog {
  startSigintWatchdog(): boolean;
  /** Tells whether a signal came. */
  stopSigintWatchdog(): boolean;
  watchdogHasPendingSigint(): boolean;
}

/** How often to ask while threads do the work. */
const POLL_MILLISECONDS = 50;

let isAllowed = false;
let hasCome = false;
let onGuard: Watchdog | undefined;

function startWatchdog(): Watchdog | undefined {
  try {
    const watchdog = (process as unknown as { binding(name: string): Watchdog }).binding(
      'contextify',
    );
    if (!watchdog.watchdogHasPendingSigint) return undefined;
    watchdog.startSigintWatchdog();
    return watchdog;
  } catch {
    return undefined;
  }
}

/** For the owner of the process, which must call `endSearches` after each step. */
export function allowInterruption(allows: boolean): void {
  endSearches();
  [isAllowed, hasCome] = [allows, false];
}

/** Gives Ctrl-C its usual effect again, and tells whether it has stopped a search. */
export function endSearches(): boolean {
  if (onGuard?.stopSigintWatchdog()) hasCome = true;
  onGuard = undefined;
  return hasCome;
}

/** A search asks this wherever it looks at its clock. Once true, it stays so for later searches. */
export function isInterrupted(): boolean {
  if (!isAllowed || hasCome) return hasCome;
  onGuard ??= startWatchdog();
  isAllowed = onGuard !== undefined;
  return onGuard?.watchdogHasPendingSigint() ? endSearches() : false;
}

/** For a search that waits. Clear the timer when it ends. */
export function whenInterrupted(stop: () => void): NodeJS.Timeout {
  const timer = setInterval(() => {
    if (!isInterrupted()) return;
    clearInterval(timer);
    stop();
  }, POLL_MILLISECONDS);
  return timer.unref();
}
