import { SHARED_POSTGRES_VARIABLE, startPrivatePostgres } from './postgres.js';

/** Starts the Postgres server in which each test file makes databases of its own. */
export default async function setup() {
  const server = await startPrivatePostgres();
  process.env[SHARED_POSTGRES_VARIABLE] = server.url;
  return () => server.dispose();
}
