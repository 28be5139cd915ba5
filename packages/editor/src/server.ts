/**
 * Serves the page and its requests on loopback. The token is the first part of every path, so the
 * page's relative addresses carry it. A cookie would go to every other port of this machine too.
 */
import { readFileSync } from 'node:fs';
import { createServer, type IncomingMessage, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import { join } from 'node:path';
import { findHome, InputError, reasonOf } from '@cosyra/core';
import { MOST_TEXT_BYTES } from './folder';
import { demandOwnPage, isSecret, LOOPBACK, newSecret } from './guard';
import { Refusal } from './refusal';
import { Workspace } from './workspace';

export interface EditorOptions {
  file: string;
  /** Any free one by default. */
  port?: number;
}

export interface Editor {
  url: string;
  /** Leads to `url` once. Other users can read the command line that starts a browser. */
  launchUrl: string;
  close(): Promise<void>;
}

interface Reply {
  status?: number;
  type: string;
  body: string | Buffer;
  headers?: Record<string, string>;
}

const TEXT = 'text/plain; charset=utf-8';
const HTML = 'text/html; charset=utf-8';

const ASSETS = new Map([
  ['index.html', HTML],
  ['main.js', 'text/javascript; charset=utf-8'],
  ['check-worker.js', 'text/javascript; charset=utf-8'],
  ['style.css', 'text/css; charset=utf-8'],
  ['licences.txt', TEXT],
]);

const PAGE_POLICY =
  "default-src 'none'; script-src 'self'; connect-src 'self'; frame-src 'self'; img-src data:; " +
  "style-src 'self' 'unsafe-inline'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'";

/** Whatever a run wrote can neither run a script nor load anything. */
const OUTPUT_POLICY =
  "sandbox allow-downloads; default-src 'none'; style-src 'unsafe-inline'; img-src data:; " +
  "frame-ancestors 'self'";

const json = (value: unknown): Reply => ({ type: 'application/json', body: JSON.stringify(value) });

async function bodyOf<Body>(request: IncomingMessage): Promise<Body> {
  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of request as AsyncIterable<Buffer>) {
    size += chunk.length;
    if (size <= 2 * MOST_TEXT_BYTES) chunks.push(chunk);
  }
  if (size > 2 * MOST_TEXT_BYTES) throw new Refusal(413, 'this request is too large');
  try {
    const body: unknown = JSON.parse(Buffer.concat(chunks).toString());
    if (typeof body === 'object' && body) return body as Body;
  } catch {
    // It is refused below.
  }
  throw new Refusal(400, 'this request is no JSON object');
}

async function route(
  workspace: Workspace,
  request: IncomingMessage,
  [first, ...rest]: string[],
  signal: AbortSignal,
): Promise<Reply> {
  const name = rest.join('/');
  switch (`${request.method} ${first}`) {
    case 'GET status':
      return json(workspace.status());
    case 'GET file':
      return json(workspace.read(name));
    case 'PUT file':
      return json(workspace.write(name, await bodyOf(request)));
    case 'GET include':
      return json(workspace.folder.read(name));
    case 'POST run':
      return json(workspace.start(await bodyOf(request)));
    case 'DELETE run':
      return json(await workspace.stop());
    case 'POST draft':
      return json(await workspace.draft(await bodyOf(request), signal));
    case 'GET output':
      return {
        type: name === 'report.html' ? HTML : name.endsWith('.svg') ? 'image/svg+xml' : TEXT,
        body: workspace.output(name),
        headers: { 'Content-Security-Policy': OUTPUT_POLICY },
      };
  }
  const asset = first || 'index.html';
  const type = request.method === 'GET' && rest.length === 0 && ASSETS.get(asset);
  if (!type) throw new Refusal(404, 'there is no such page');
  return { type, body: readFileSync(join(findHome(), 'dist', 'editor', asset)) };
}

function send(response: ServerResponse, { status = 200, type, body, headers }: Reply): void {
  response.writeHead(status, {
    'Content-Type': type,
    'Cache-Control': 'no-store',
    'Content-Security-Policy': PAGE_POLICY,
    'Cross-Origin-Resource-Policy': 'same-origin',
    'Referrer-Policy': 'same-origin',
    'X-Content-Type-Options': 'nosniff',
    ...headers,
  });
  response.end(body);
}

function replyTo(error: unknown): Reply {
  const isBadInput = error instanceof URIError || error instanceof InputError;
  const status = error instanceof Refusal ? error.status : isBadInput ? 400 : 500;
  return { status, type: TEXT, body: reasonOf(error) };
}

export async function startEditor({ file, port = 0 }: EditorOptions): Promise<Editor> {
  const workspace = new Workspace(file);
  const [token, ticket] = [newSecret(), newSecret()];
  let isTicketSpent = false;

  const answer = async (request: IncomingMessage, signal: AbortSignal): Promise<Reply> => {
    demandOwnPage(request);
    const [, secret = '', ...path] = (request.url ?? '').split('?')[0].split('/');
    const isLaunch = !isTicketSpent && isSecret(secret, ticket);
    if (!isLaunch && !isSecret(secret, token))
      throw new Refusal(403, 'open the address that "cosyra edit" printed');
    isTicketSpent ||= isLaunch;
    if (isLaunch || path.length === 0)
      return { status: 303, type: TEXT, body: '', headers: { Location: `/${token}/` } };
    return route(workspace, request, path.map(decodeURIComponent), signal);
  };
  const server = createServer((request, response) => {
    const departure = new AbortController();
    response.on('close', () => departure.abort());
    void answer(request, departure.signal)
      .catch(replyTo)
      .then((reply) => send(response, reply));
  });
  await new Promise<void>((resolve, reject) => {
    server.once('error', (error: NodeJS.ErrnoException) => {
      const reason = error.code === 'EADDRINUSE' ? 'it is in use' : reasonOf(error);
      reject(new InputError(`cannot listen on port ${port}: ${reason}; choose another`));
    });
    server.listen(port, LOOPBACK, resolve);
  });

  const origin = `http://${LOOPBACK}:${(server.address() as AddressInfo).port}`;
  return {
    url: `${origin}/${token}/`,
    launchUrl: `${origin}/${ticket}`,
    async close() {
      server.close();
      server.closeAllConnections();
      await workspace.close();
    },
  };
}
