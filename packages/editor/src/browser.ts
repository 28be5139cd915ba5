import { spawn } from 'node:child_process';

function opener(): string | undefined {
  const { BROWSER, DISPLAY, WAYLAND_DISPLAY } = process.env;
  if (BROWSER) return BROWSER;
  if (process.platform === 'darwin') return 'open';
  if (process.platform === 'win32') return 'explorer';
  // Without a desktop, xdg-open would start a text browser.
  return DISPLAY || WAYLAND_DISPLAY ? 'xdg-open' : undefined;
}

/** Shows an address in the user's browser, if there is one. */
export function openBrowser(url: string, onFailure: (command: string) => void): void {
  const command = opener();
  if (!command) return;
  spawn(command, [url], { detached: true, stdio: 'ignore' })
    .on('error', () => onFailure(command))
    .unref();
}
