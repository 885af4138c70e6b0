import pg from 'pg';
import { parseDatabaseUrl, type DatabaseAddress } from './database-url.js';
import { SilenceWatch } from './silence.js';

export const CONNECT_TIMEOUT_MS = 5000;
/** After a refusal, new connections use the second choice of TLS for this long. */
const SECOND_CHOICE_MS = 60_000;
/** SQLSTATEs: no rule in pg_hba.conf admits the connection; a write was sent to a standby. */
const NOT_ADMITTED = '28000';
const READ_ONLY = '25006';

type PoolCallback = (error: Error | undefined, client: pg.PoolClient | undefined, done: () => void) => void;

function refusesChoiceOfTls(error: unknown): boolean {
  const { code, message } = error as pg.DatabaseError;
  return code === NOT_ADMITTED || message === 'The server does not support SSL connections';
}

/** Makes every connection to one database: with the URL's TLS and schema, and watched for silence. */
export class Connector {
  private readonly address: DatabaseAddress;
  private readonly silence = new SilenceWatch(() => this.open({ query_timeout: CONNECT_TIMEOUT_MS }));
  private secondChoiceUntil = 0;

  constructor(databaseUrl: string) {
    this.address = parseDatabaseUrl(databaseUrl);
  }

  /** The schema that the URL names, if it does. */
  get schema(): string | undefined {
    return this.address.schema;
  }

  /** A connection of its own, for the caller to end. */
  async connect(): Promise<pg.Client> {
    const client = await this.open();
    await this.setUp(client, []).catch((error) => {
      void client.end();
      throw error;
    });
    return client;
  }

  /** Each of its connections begins with the given statements. */
  pool(options: pg.PoolConfig, statements: string[]): pg.Pool {
    const settings = () => this.settings();
    const withEitherChoice = this.withEitherChoice.bind(this);
    class Client extends pg.Client {
      constructor() {
        super(settings());
        this.on('error', () => {});
      }
    }
    class Pool extends pg.Pool {
      override connect(): Promise<pg.PoolClient>;
      override connect(callback: PoolCallback): void;
      override connect(callback?: PoolCallback): Promise<pg.PoolClient> | void {
        const connected = withEitherChoice(() => super.connect());
        if (!callback) return connected;
        connected.then(
          (client) => callback(undefined, client, client.release),
          (error) => callback(error, undefined, () => {}),
        );
      }
    }
    const onConnect = (client: pg.ClientBase) => this.setUp(client as pg.Client, statements);
    const pool = new Pool({ ...options, connectionTimeoutMillis: CONNECT_TIMEOUT_MS, Client, onConnect });
    return pool.on('error', () => {});
  }

  private open(more?: pg.ClientConfig): Promise<pg.Client> {
    return this.withEitherChoice(async () => {
      // Whoever uses a broken connection gets the error; unheard, it would also end the process.
      const client = new pg.Client({ ...this.settings(), ...more }).on('error', () => {});
      await client.connect();
      return client;
    });
  }

  private setUp(client: pg.Client, statements: string[]): Promise<void> {
    // The name may lead to the new primary by now, but only for a new connection.
    client.connection.on('errorMessage', ({ code }) => {
      if (code === READ_ONLY) client.connection.stream.destroy();
    });
    const { schema } = this.address;
    const searchPath = schema ? [`SET search_path = ${pg.escapeIdentifier(schema)}`] : [];
    return this.silence.add(client, [...searchPath, ...statements]);
  }

  private get usesSecondChoice(): boolean {
    return performance.now() < this.secondChoiceUntil;
  }

  private settings(): pg.ClientConfig {
    return {
      connectionTimeoutMillis: CONNECT_TIMEOUT_MS,
      keepAlive: true,
      keepAliveInitialDelayMillis: 10_000,
      fallback_application_name: 'coneyard',
      ...this.address.choices[Number(this.usesSecondChoice)],
    };
  }

  private async withEitherChoice<Client>(connect: () => Promise<Client>): Promise<Client> {
    const usedSecondChoice = this.usesSecondChoice;
    try {
      return await connect();
    } catch (error) {
      if (this.address.choices.length === 1 || !refusesChoiceOfTls(error)) throw error;
      this.secondChoiceUntil = usedSecondChoice ? 0 : performance.now() + SECOND_CHOICE_MS;
      return connect();
    }
  }
}
