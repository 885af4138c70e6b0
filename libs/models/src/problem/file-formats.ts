import { InputError } from '../input-error.js';

/** Each is also its files' ending. */
export const WRITABLE_FORMATS = ['json', 'cbf', 'jtask', 'ptf'] as const;
export type WritableFormat = (typeof WRITABLE_FORMATS)[number];

/** What the name of a file to be written asks for. */
export function formatOfFileName(name: string): { format: WritableFormat; gzip: boolean } {
  const [, ending, gzip] = /\.(\w+?)(\.gz)?$/.exec(name.toLowerCase()) ?? [];
  const format = WRITABLE_FORMATS.find((known) => known === ending);
  if (format) return { format, gzip: gzip !== undefined };
  const endings = WRITABLE_FORMATS.map((known) => `.${known}`).join(', ');
  throw new InputError(`the name must end in one of ${endings}, with or without .gz`);
}
