import type { Socket } from 'node:net';
import type pg from 'pg';

const LOOK_EVERY_MS = 1000;
/** A statement that has had no answer for this long is looked for on the server. */
const SUSPICIOUS_MS = 4000;
/** The wait when the server cannot be asked either. */
const HOPELESS_MS = 20_000;

/** The process on the server at the other end of a connection. Its start tells it from a later one of that number. */
interface Backend {
  pid: number;
  start: string;
}

const OWN_BACKEND = `
  SELECT pid, extract(epoch FROM backend_start)::text AS start FROM pg_stat_activity WHERE pid = pg_backend_pid()`;

const GIVEN_BACKENDS = `
  pg_stat_activity WHERE (pid, extract(epoch FROM backend_start)::text) IN (SELECT * FROM unnest($1::int[], $2::text[]))`;

interface Watched {
  backend?: Backend;
  bytesRead: number;
  heardAt: number;
  /** When it was last seen to be idle, to receive something, or to be served. */
  soundAt: number;
}

const socketOf = (client: pg.Client) => client.connection.stream as Socket;
const isWaiting = (client: pg.Client) => !(client as { readyForQuery?: boolean }).readyForQuery;
const columnsOf = (backends: Backend[]) => [
  backends.map(({ pid }) => pid),
  backends.map(({ start }) => start),
];

/**
 * Closes connections that have gone silent, as after a failover, when TCP would wait for many minutes. A time limit
 * cannot tell them from slow statements, so the server is asked on a new connection whether it is still working.
 */
export class SilenceWatch {
  private readonly watched = new Map<pg.Client, Watched>();
  private timer?: NodeJS.Timeout;
  private isAsking = false;

  /** `connect` gives a connection that is not watched and has a time limit of its own. */
  constructor(private readonly connect: () => Promise<pg.Client>) {}

  /** Runs the statements that set the session up, and watches it until it ends. */
  async add(client: pg.Client, setUp: string[]): Promise<void> {
    const now = performance.now();
    const watched: Watched = { bytesRead: 0, heardAt: now, soundAt: now };
    this.watched.set(client, watched);
    this.timer ??= setInterval(() => this.look(), LOOK_EVERY_MS).unref();
    client.once('end', () => {
      this.watched.delete(client);
      if (this.watched.size > 0) return;
      clearInterval(this.timer);
      this.timer = undefined;
    });
    const results = await client.query<Backend>([...setUp, OWN_BACKEND].join('; '));
    watched.backend = [results].flat().at(-1)?.rows[0];
  }

  private look(): void {
    const suspects = this.silentFor(SUSPICIOUS_MS);
    if (suspects.length === 0 || this.isAsking) return;
    this.isAsking = true;
    this.ask(suspects)
      .catch(() => this.drop(this.silentFor(HOPELESS_MS)))
      .finally(() => (this.isAsking = false));
  }

  private silentFor(milliseconds: number): pg.Client[] {
    const now = performance.now();
    for (const [client, watched] of this.watched) {
      const { bytesRead } = socketOf(client);
      if (bytesRead !== watched.bytesRead) Object.assign(watched, { bytesRead, heardAt: now, soundAt: now });
      else if (!isWaiting(client)) watched.soundAt = now;
    }
    return [...this.watched].flatMap(([client, { soundAt }]) =>
      now - soundAt >= milliseconds ? [client] : [],
    );
  }

  private async ask(suspects: pg.Client[]): Promise<void> {
    const backendsOf = (clients: pg.Client[]) =>
      clients.flatMap((client) => this.watched.get(client)?.backend ?? []);
    const witness = await this.connect();
    try {
      const { rows: working } = await witness.query<{ pid: number }>(
        `SELECT pid FROM ${GIVEN_BACKENDS} AND state = 'active' AND wait_event_type IS DISTINCT FROM 'Client'`,
        columnsOf(backendsOf(suspects)),
      );
      for (const watched of this.watched.values()) {
        if (working.some(({ pid }) => pid === watched.backend?.pid)) watched.soundAt = performance.now();
      }
      // An answer that left the server just before the question has arrived by the end of another round trip.
      await witness.query('SELECT');
      const silent = this.silentFor(SUSPICIOUS_MS).filter((client) => suspects.includes(client));
      const orphans = backendsOf(this.drop(silent));
      // The server may not know that they are gone, and would keep their locks.
      if (orphans.length > 0) {
        await witness.query(`SELECT pg_terminate_backend(pid) FROM ${GIVEN_BACKENDS}`, columnsOf(orphans));
      }
    } finally {
      void witness.end();
    }
  }

  /** Idle connections that have been quiet as long go too: finding each out by using it would take as long again. */
  private drop(silent: pg.Client[]): pg.Client[] {
    if (silent.length === 0) return [];
    const quietSince = performance.now() - SUSPICIOUS_MS;
    const dropped = [...this.watched].flatMap(([client, { heardAt }]) =>
      silent.includes(client) || (!isWaiting(client) && heardAt <= quietSince) ? [client] : [],
    );
    for (const client of dropped)
      socketOf(client).destroy(new Error('Connection terminated: it went silent'));
    return dropped;
  }
}
