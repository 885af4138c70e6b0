import { InputError } from '@coneyard/models';
import type pg from 'pg';
import { parse, parseIntoClientConfig } from 'pg-connection-string';

export interface DatabaseAddress {
  /** The ways to connect, in the order to try them. They differ only in TLS. */
  choices: pg.ClientConfig[];
  /** Set if the URL names one. Otherwise the server's search path decides. */
  schema?: string;
}

/** What each of libpq's modes tries. The driver alone would read all but `disable` as `verify-full`. */
const SSL_MODES: Record<string, string[]> = {
  disable: ['disable'],
  allow: ['disable', 'prefer'],
  prefer: ['prefer', 'disable'],
  require: ['require'],
  'verify-ca': ['verify-ca'],
  'verify-full': ['verify-full'],
  'no-verify': ['prefer'],
};
const MAX_IDENTIFIER_BYTES = 63;

function withQuery(base: string, query: URLSearchParams): string {
  return `${base}?${query.toString().replaceAll('+', '%20')}`;
}

function choicesOf(base: string, query: URLSearchParams, mode: string | undefined): pg.ClientConfig[] {
  if (!mode) return [{ connectionString: withQuery(base, query) }];
  if (!Object.hasOwn(SSL_MODES, mode)) {
    throw new InputError(`the sslmode of DATABASE_URL must be one of ${Object.keys(SSL_MODES).join(', ')}`);
  }
  query.set('sslmode', 'disable');
  const isSocket = parse(withQuery(base, query)).host?.startsWith('/');
  query.set('uselibpqcompat', 'true');
  return (isSocket ? SSL_MODES.disable : SSL_MODES[mode]).map((choice) => {
    query.set('sslmode', choice);
    const config = parseIntoClientConfig(withQuery(base, query));
    return choice === 'disable' ? { ...config, ssl: false } : config;
  });
}

/** Reads a Postgres URL as libpq does, with Prisma's `schema` parameter besides. */
export function parseDatabaseUrl(url: string, env = process.env): DatabaseAddress {
  const [base, ...rest] = url.split('?');
  const query = new URLSearchParams(rest.join('?'));
  const schema = query.get('schema') || undefined;
  if (schema && (Buffer.byteLength(schema) > MAX_IDENTIFIER_BYTES || /["\0]/.test(schema))) {
    throw new InputError(`the schema of DATABASE_URL must be up to ${MAX_IDENTIFIER_BYTES} bytes, with no "`);
  }

  let mode = query.get('sslmode') ?? (query.has('ssl') ? undefined : env.PGSSLMODE);
  // Anyone can get a certificate from a public authority, so it proves nothing without the host's name.
  const trustsPublicAuthorities =
    query.get('sslrootcert') === 'system' || (mode === 'verify-ca' && !query.has('sslrootcert'));
  if (trustsPublicAuthorities) {
    query.delete('sslrootcert');
    mode = 'verify-full';
  }
  return { choices: choicesOf(base, query, mode), schema };
}
