import { Cluster, Redis, type RedisOptions } from 'ioredis';
import { tlsFor, type RedisAddress, type RedisHost } from './redis-url.js';

export interface RedisConnection {
  client: Redis | Cluster;
  /** What every key begins with. */
  prefix: string;
}

type Tuning = Pick<RedisOptions, 'maxRetriesPerRequest' | 'commandTimeout'>;

const CONNECT_TIMEOUT_MS = 5000;
const RETRY_MS = 500;
/** Longer than BullMQ's blocking reads, so that only a silent connection runs into it. */
const SILENCE_MS = 12_000;

/** Connects, and gives up at the first error, which says more than the "Connection is closed" that follows it. */
async function opened<Client extends Redis | Cluster>(client: Client): Promise<Client> {
  const failed = new Promise<never>((_, reject) => client.on('error', reject));
  try {
    await Promise.race([client.connect(), failed]);
    return client;
  } catch (error) {
    client.disconnect();
    throw error;
  }
}

function commonOptions({ options }: RedisAddress, tuning: Tuning) {
  return {
    ...options,
    ...tuning,
    lazyConnect: true,
    connectTimeout: CONNECT_TIMEOUT_MS,
    socketTimeout: SILENCE_MS,
  };
}

async function openAny(hosts: RedisHost[], open: (host: RedisHost) => Redis): Promise<[Redis, RedisHost]> {
  const [host, ...others] = hosts;
  try {
    return [await opened(open(host)), host];
  } catch (error) {
    if (others.length === 0) throw error;
    return openAny(others, open);
  }
}

function throughSentinel(address: RedisAddress, sentinel: RedisHost, tuning: Tuning): Redis {
  const { primaryName, usesTls } = address;
  const options: Omit<RedisOptions, 'replyMapping'> = {
    ...commonOptions(address, tuning),
    // One at a time, so that each is sent its own name. After an error the caller goes through all again.
    sentinels: [sentinel],
    updateSentinels: false,
    name: primaryName,
    enableTLSForSentinelMode: usesTls,
    tls: usesTls ? {} : undefined,
    sentinelTLS: tlsFor(address, sentinel),
    sentinelCommandTimeout: CONNECT_TIMEOUT_MS,
    // A primary that was replaced may go on taking writes for a while. The sentinels say so at once.
    failoverDetector: true,
    sentinelRetryStrategy: () => null,
    retryStrategy: () => RETRY_MS,
  };
  return new Redis(options);
}

function clusterOf(address: RedisAddress, seed: RedisHost, tuning: Tuning): Cluster {
  return new Cluster(address.hosts, {
    lazyConnect: true,
    redisOptions: { ...commonOptions(address, tuning), tls: tlsFor(address, seed) },
    // Certificates are for names, so these are not turned into addresses first.
    dnsLookup: (name, found) => found(null, name),
    slotsRefreshTimeout: CONNECT_TIMEOUT_MS,
    clusterRetryStrategy: () => RETRY_MS,
  });
}

/** A script may only touch keys of one slot, which those with the same text in braces share. */
function withHashTag(prefix: string): string {
  return /\{.+\}/.test(prefix) ? prefix : `{${prefix}}`;
}

/** Connects to a single server, a cluster or the primary that sentinels name. A server says itself if it is in a cluster. */
export async function connectToRedis(
  address: RedisAddress,
  prefix: string,
  tuning: Tuning,
): Promise<RedisConnection> {
  if (address.primaryName) {
    const [client] = await openAny(address.hosts, (host) => throughSentinel(address, host, tuning));
    return { client, prefix };
  }

  const [client, host] = await openAny(address.hosts, (host) => {
    const tls = tlsFor(address, host);
    return new Redis({ ...commonOptions(address, tuning), ...host, tls, retryStrategy: () => RETRY_MS });
  });
  try {
    if (!(await client.info()).includes('cluster_enabled:1')) return { client, prefix };
  } catch (error) {
    client.disconnect();
    throw error;
  }
  client.disconnect();
  return { client: await opened(clusterOf(address, host, tuning)), prefix: withHashTag(prefix) };
}
