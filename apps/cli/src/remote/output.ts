import { createWriteStream } from 'node:fs';
import { access, constants, realpath, rename, rm, stat } from 'node:fs/promises';
import { dirname, resolve } from 'node:path';
import { pipeline } from 'node:stream/promises';
import type { ResultsQuery } from '@coneyard/client';
import { badInput, type ClientFlags } from './connect.js';

export interface OutputFlags extends ClientFlags {
  output?: string;
}

export type RowFlags = OutputFlags & Pick<ResultsQuery, 'format' | 'include' | 'unsolved'>;
type Content = string | AsyncIterable<string | Uint8Array> | ReadableStream<Uint8Array>;

const DESCRIPTOR = /^\/(dev\/(std|fd\/)|proc\/)/;

export function goesToFile(flags: OutputFlags): flags is OutputFlags & { output: string } {
  return flags.output !== undefined && flags.output !== '-';
}

export function rowsQuery(flags: RowFlags): ResultsQuery & Required<Pick<ResultsQuery, 'format'>> {
  const { json, output = '', include, unsolved } = flags;
  const wantsJson = /\.(nd)?jsonl?$/i.test(output) || (json && !/\.csv$/i.test(output));
  const format = flags.format ?? (wantsJson ? 'ndjson' : 'csv');
  if (format === 'csv' && include?.includes('duals')) throw badInput('--include duals needs --format ndjson');
  return { format, include, unsolved };
}

/** Finds out before a long wait, and not after it, that the output cannot be written. */
export async function checkOutput(flags: OutputFlags): Promise<void> {
  if (!goesToFile(flags)) return;
  const existing = await stat(flags.output).catch(() => undefined);
  if (existing?.isDirectory()) throw badInput(`${flags.output}: is a folder, not a file`);
  await access(existing ? flags.output : dirname(flags.output), constants.W_OK);
}

/** A file is replaced only once the whole content is there, so that a part cannot pass for the whole. */
export async function writeOutput(flags: OutputFlags, content: Content): Promise<void> {
  const chunks = (typeof content === 'string' ? [content] : content) as AsyncIterable<string | Uint8Array>;
  if (!goesToFile(flags)) return pipeline(chunks, process.stdout, { end: false });

  await checkOutput(flags);
  const existing = await stat(flags.output).catch(() => undefined);
  // A device, a pipe or an open descriptor such as /dev/stdout has to be written to, not replaced.
  if (existing && (!existing.isFile() || DESCRIPTOR.test(resolve(flags.output)))) {
    return pipeline(chunks, createWriteStream(flags.output, { flags: 'a' }));
  }
  const target = existing ? await realpath(flags.output) : flags.output;
  const partial = `${target}.${process.pid}.partial`;
  try {
    await pipeline(chunks, createWriteStream(partial, { mode: existing?.mode }));
    await rename(partial, target);
  } finally {
    await rm(partial, { force: true });
  }
}
