/** The way to Redis. BullMQ and ioredis are optional, and load only from here. */
import { InputError, messageOf } from '@cosyra/core';
import type { Redis } from 'ioredis';

export const QUEUE = 'cosyra';

const MOST_RETRIES = 20;

export interface Link {
  bullmq: typeof import('bullmq');
  connection: Redis;
  /** The address without its password. */
  address: string;
  /** Rejects once the server has been gone for ten seconds. */
  lost: Promise<never>;
}

function loadLibraries(): [typeof import('bullmq'), typeof import('ioredis')] {
  try {
    return [require('bullmq'), require('ioredis')];
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== 'MODULE_NOT_FOUND') throw error;
    throw new InputError(
      'a queue needs two optional packages; add them with "npm install bullmq ioredis"',
    );
  }
}

export async function connect(url: string): Promise<Link> {
  const parsed = URL.canParse(url) ? new URL(url) : undefined;
  if (!parsed?.hostname || !['redis:', 'rediss:'].includes(parsed.protocol)) {
    throw new InputError('a queue is written redis://HOST:PORT, or rediss://HOST:PORT for TLS');
  }
  const address = `${parsed.protocol}//${parsed.host}`;
  const [bullmq, ioredis] = loadLibraries();
  let hasConnected = false;
  let reason = 'the connection closed';
  const connection = new ioredis.Redis(url, {
    lazyConnect: true,
    maxRetriesPerRequest: null,
    retryStrategy: (attempt) => (hasConnected && attempt <= MOST_RETRIES ? 500 : null),
  });
  connection.on('error', (error) => (reason = messageOf(error) || reason));
  try {
    await connection.connect();
    await connection.ping();
  } catch {
    connection.disconnect();
    throw new InputError(`cannot reach the queue at ${address}: ${reason}`);
  }
  hasConnected = true;
  const lost = new Promise<never>((_, reject) =>
    connection.once('end', () => reject(new InputError(`lost the queue at ${address}: ${reason}`))),
  );
  lost.catch(() => {});
  return { bullmq, connection, address, lost };
}
