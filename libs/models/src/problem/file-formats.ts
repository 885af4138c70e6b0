/** Each is also its files' ending. */
export const WRITABLE_FORMATS = ['json', 'cbf', 'jtask', 'ptf'] as const;
export type WritableFormat = (typeof WRITABLE_FORMATS)[number];
