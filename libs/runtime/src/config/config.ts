import { totalmem } from 'node:os';
import { InputError } from '@coneyard/models';
import type { z } from 'zod';
import { usableCores } from './cpu-limit.js';
import { SETTINGS } from './settings.js';

type Settings = { [Key in keyof typeof SETTINGS]: z.output<(typeof SETTINGS)[Key]['schema']> };

export type Config = Readonly<Settings & { threads: number; workerMemoryMb: number }>;

/** Kubernetes sets CONEYARD_PORT to such an address in every pod beside a Service named `coneyard`. */
const SERVICE_LINK = /^tcp:\/\//;

/** Whether a host name or address can only mean this machine. */
export function isLoopback(host: string): boolean {
  return /^(localhost|127(\.\d{1,3}){3}|::1|\[::1\])$/i.test(host);
}

/** Without a limit, the cgroup reports nothing or a huge number. */
function usableMemoryMb(): number {
  return Math.floor(Math.min(process.constrainedMemory() || Infinity, totalmem()) / 2 ** 20);
}

/** Reads and checks every setting. The message for a bad one names its variable, never its value. */
export function loadConfig(env: NodeJS.ProcessEnv = process.env, overrides: Partial<Config> = {}): Config {
  const faults: string[] = [];
  const entries = Object.entries(SETTINGS).map(([key, { env: variable, schema }]) => {
    const text = env[variable]?.trim();
    const fromEnv = text && !(key === 'port' && SERVICE_LINK.test(text)) ? text : undefined;
    const given = overrides[key as keyof Config] ?? fromEnv;
    const parsed = schema.safeParse(given);
    if (!parsed.success) {
      const verb = given === undefined ? 'is not set; it must be' : 'must be';
      faults.push(`${variable} ${verb} ${parsed.error.issues[0].message}`);
    }
    return [key, parsed.data];
  });
  if (faults.length > 0) throw new InputError(faults.join('; '));

  const settings = Object.fromEntries(entries) as Settings;
  if (settings.auth === 'loopback' && !isLoopback(settings.host)) {
    throw new InputError(
      `${SETTINGS.host.env} must be a loopback address while ${SETTINGS.auth.env} is loopback`,
    );
  }
  return {
    ...settings,
    threads: settings.threads ?? usableCores(),
    workerMemoryMb: settings.workerMemoryMb ?? usableMemoryMb(),
  };
}
