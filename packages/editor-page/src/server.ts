/** The requests to the server. Their addresses are relative, and so carry the token. */
import type { Draft, Role, RunOrder, RunState, Status, StoredFile } from '@cosyra/editor/protocol';

export class ServerError extends Error {
  constructor(
    message: string,
    readonly status?: number,
  ) {
    super(message);
  }
}

async function request(method: string, path: string, body?: object): Promise<Response> {
  const response = await fetch(path, { method, body: body && JSON.stringify(body) }).catch(() => {
    throw new ServerError("the editor's server does not answer");
  });
  if (!response.ok) throw new ServerError(await response.text(), response.status);
  return response;
}

const call = async <Reply>(method: string, path: string, body?: object): Promise<Reply> =>
  (await request(method, path, body)).json() as Promise<Reply>;

export const outputAddress = (name: string): string =>
  `output/${name.split('/').map(encodeURIComponent).join('/')}`;

export const server = {
  status: (): Promise<Status> => call('GET', 'status'),
  read: (role: Role): Promise<StoredFile> => call('GET', `file/${role}`),
  write: (role: Role, text: string, version: string): Promise<StoredFile> =>
    call('PUT', `file/${role}`, { text, version }),
  include: (name: string): Promise<StoredFile> =>
    call('GET', `include/${encodeURIComponent(name)}`),
  start: (order: RunOrder): Promise<RunState> => call('POST', 'run', order),
  stop: (): Promise<Status> => call('DELETE', 'run'),
  draft: (order: RunOrder): Promise<Draft> => call('POST', 'draft', order),
  output: async (name: string): Promise<string> =>
    (await request('GET', outputAddress(name))).text(),
};
