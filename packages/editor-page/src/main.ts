/** The editor's page starts here: it reads the design and the files beside it. */
import type { SideRole } from '@cosyra/editor/protocol';
import { createDocument, nameFault, printDocument } from '@cosyra/picsil';
import { hint } from './dom';
import { PlainText, TrackedFile } from './files';
import { Page } from './page';
import { complain } from './popups';
import { server } from './server';
import { Session } from './session';

/** A new design is named after its file. */
function firstText(file: string): string {
  const name = file.replace(/\.\w+$/, '').replace(/\W+/g, '_');
  return printDocument(createDocument(nameFault(name) ? `design_${name}` : name));
}

async function openBeside(role: SideRole): Promise<TrackedFile> {
  const stored = await server.read(role).catch((error: unknown) => {
    complain(error);
    return { name: `the ${role}`, text: '', version: '' };
  });
  return new TrackedFile(role, stored, new PlainText(stored.text));
}

async function start(): Promise<void> {
  const [stored, vectors, pads, pins] = await Promise.all([
    server.read('design'),
    openBeside('vectors'),
    openBeside('pads'),
    openBeside('pins'),
  ]);
  const session = new Session(
    stored.name,
    stored.text.trim() ? stored.text : firstText(stored.name),
  );
  new Page(session, new TrackedFile('design', stored, session), { vectors, pads, pins });
}

addEventListener('error', ({ error }) => error && complain(error));
start().catch((error: unknown) => {
  document.body.append(hint(`The design cannot be opened: ${String(error)}`));
  throw error;
});
