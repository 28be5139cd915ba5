/** `cosyra edit`, which serves the editor until it is interrupted. */
import { openBrowser, startEditor } from '@cosyra/editor';
import type { Terminal } from './terminal';

const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;

export async function edit(
  file: string,
  flags: { port?: number; open: boolean },
  terminal: Terminal,
): Promise<void> {
  const editor = await startEditor({ file, port: flags.port });
  const interrupted = new Promise((resolve) =>
    SIGNALS.forEach((name) => process.once(name, resolve)),
  );
  terminal.out(`Editing ${file} at ${editor.url}\nPress Ctrl-C to stop.\n`);
  if (flags.open)
    openBrowser(editor.launchUrl, (command) =>
      terminal.error(`cosyra: warning: cannot start ${command}; open the address yourself\n`),
    );
  await interrupted;
  await editor.close();
}
