import { ApiError, Client } from '@coneyard/client';
import { QueryCache, QueryClient } from '@tanstack/react-query';

const STORED_KEY = 'coneyard-key';
export const SESSION = ['session'];

function storedKey(): string | undefined {
  return sessionStorage.getItem(STORED_KEY) ?? localStorage.getItem(STORED_KEY) ?? undefined;
}

/** It repeats nothing, since every view asks again within seconds. */
function clientWith(apiKey?: string): Client {
  return new Client({ url: location.origin, apiKey, retries: 0 });
}

export let client = clientWith(storedKey());

export function hasStatus(error: unknown, status: number): boolean {
  return error instanceof ApiError && error.status === status;
}

// The browser's idea of being offline says nothing about a server on this machine.
export const queries: QueryClient = new QueryClient({
  defaultOptions: { queries: { retry: false, networkMode: 'always' }, mutations: { networkMode: 'always' } },
  queryCache: new QueryCache({
    onError(error, { queryKey }) {
      if (hasStatus(error, 401) && queryKey[0] !== SESSION[0])
        void queries.refetchQueries({ queryKey: SESSION });
    },
  }),
});

export function hasKey(): boolean {
  return storedKey() !== undefined;
}

/** Also forgets all that the key before was shown. */
function adoptKey(key?: string, storage = sessionStorage): void {
  for (const store of [sessionStorage, localStorage]) store.removeItem(STORED_KEY);
  if (key) storage.setItem(STORED_KEY, key);
  client = clientWith(key);
  void queries.resetQueries();
}

/** Keeps the key only if the server takes it. */
export async function signIn(key: string, remember: boolean): Promise<void> {
  await clientWith(key).getOverview();
  adoptKey(key, remember ? localStorage : sessionStorage);
}

export function signOut(): void {
  adoptKey();
}
