import { isIP } from 'node:net';
import type { ConnectionOptions } from 'node:tls';
import { InputError } from '@coneyard/models';
import type { RedisOptions } from 'ioredis';

export interface RedisHost {
  host: string;
  port: number;
}

export interface RedisAddress {
  /** A server, some nodes of a cluster, or the sentinels. */
  hosts: RedisHost[];
  /** The name under which the sentinels know the primary. */
  primaryName?: string;
  usesTls: boolean;
  /** Credentials, the database's number and the URL's parameters. */
  options: Pick<RedisOptions, 'username' | 'password' | 'db' | 'family'>;
}

const URL_PARTS = /^redis(s?)(\+sentinel)?:\/\/(?:([^/?#]*)@)?([^/?#]*)([^#]*)/;
const REDIS_PORT = 6379;
const SENTINEL_PORT = 26379;

function refuse(reason: string): never {
  throw new InputError(`REDIS_URL ${reason}`);
}

function parse(text: string): URL {
  return URL.canParse(text) ? new URL(text) : refuse('is not a valid URL; percent-encode its password');
}

/** Reads `redis[s][+sentinel]://[user:password@]host[:port][,host[:port]...][/primary][/db][?option=value]`. */
export function parseRedisUrl(text: string): RedisAddress {
  const [, tls, sentinel, credentials = '', hostList, rest] =
    URL_PARTS.exec(text) ?? refuse('is not a Redis URL');
  const hosts = hostList.split(',').map((entry) => {
    const { hostname, port } = parse(`redis://${entry}`);
    const host = hostname.replace(/^\[|\]$/g, '') || 'localhost';
    return { host, port: Number(port || (sentinel ? SENTINEL_PORT : REDIS_PORT)) };
  });

  const { username, password, pathname, searchParams } = parse(`redis://${credentials}@host${rest}`);
  const path = pathname.split('/').filter(Boolean).map(decodeURIComponent);
  const primaryName =
    sentinel && (path.shift() ?? refuse('needs the name of the primary after the sentinels'));
  const db = Number(path[0] ?? searchParams.get('db') ?? 0);
  if (!Number.isInteger(db) || db < 0) refuse('must end in the number of a database, or in nothing');

  const options: RedisAddress['options'] = { ...Object.fromEntries(searchParams), db };
  if (searchParams.has('family')) options.family = Number(searchParams.get('family'));
  if (username) options.username = decodeURIComponent(username);
  if (password) options.password = decodeURIComponent(password);
  return { hosts, primaryName: primaryName || undefined, usesTls: tls === 's', options };
}

/** Hosts that serve many names need SNI, which Node sends only when it is given a name. An address is none. */
export function tlsFor({ usesTls }: RedisAddress, { host }: RedisHost): ConnectionOptions | undefined {
  if (!usesTls) return undefined;
  return isIP(host) ? {} : { servername: host };
}
