/** Checks a design away from the page's thread, since a long unrolled loop takes its time. */
import { checkDocument, parseDocument, ROOT, type Finding } from '@cosyra/picsil';

export interface CheckOrder {
  file: string;
  text: string;
  /** Included files by their paths. One that cannot be read has no text. */
  included: Map<string, string | undefined>;
}

export interface CheckReply {
  findings: Finding[];
  /** A file that the check asked for, and the order did not mention. */
  wanted?: string;
}

function beside(from: string, name: string): string {
  const parts = from.split('/').slice(0, -1);
  for (const part of name.split('/'))
    if (part === '..' && parts.length > 0 && parts.at(-1) !== '..') parts.pop();
    else if (part !== '.' && part !== '') parts.push(part);
  return parts.join('/');
}

function check({ file, text, included }: CheckOrder): CheckReply {
  let wanted: string | undefined;
  const { document, places } = parseDocument(text, file);
  const findings = checkDocument(document, {
    places,
    include(name, from = file) {
      const path = beside(from, name);
      if (!included.has(path)) wanted = path;
      const found = included.get(path);
      return found === undefined ? undefined : { path, text: found };
    },
  });
  return { findings, wanted };
}

addEventListener('message', ({ data }: MessageEvent<CheckOrder>) => {
  try {
    postMessage(check(data));
  } catch (error) {
    const message = `the design could not be checked: ${String(error)}`;
    postMessage({ findings: [{ severity: 'error', message, id: ROOT }] } satisfies CheckReply);
  }
});
