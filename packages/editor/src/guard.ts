/** Who may talk to the server: its own page, under its own address, with this run's token. */
import { randomBytes, timingSafeEqual } from 'node:crypto';
import type { IncomingMessage } from 'node:http';
import { Refusal } from './refusal';

export const LOOPBACK = '127.0.0.1';

export const newSecret = (): string => randomBytes(24).toString('hex');

export function isSecret(given: string, secret: string): boolean {
  const [one, other] = [Buffer.from(given), Buffer.from(secret)];
  return one.length === other.length && timingSafeEqual(one, other);
}

/** A foreign Host is a site whose name resolves to this machine, and a foreign Origin its script. */
export function demandOwnPage({ headers, method, socket }: IncomingMessage): void {
  const { host = '', origin } = headers;
  const hosts = [LOOPBACK, 'localhost'].map(
    (name) => new URL(`http://${name}:${socket.localPort}`).host,
  );
  if (!hosts.includes(host)) throw new Refusal(403, 'this is not the address of the editor');
  // A browser leaves the Origin out only where it reads.
  if (origin === undefined ? method !== 'GET' : origin !== `http://${host}`)
    throw new Refusal(403, "this request does not come from the editor's page");
}
