import type { DatasetInfo } from '@coneyard/models';
import { listed } from './cells/listing.js';

type Shape = Pick<DatasetInfo, 'kind' | 'assets' | 'columns' | 'to'>;

const NAMES_LISTED = 20;

/** Tells how a dataset differs from the version before it. */
export function changeNotes(now: Shape, before: Shape & Pick<DatasetInfo, 'version'>): string[] {
  const since = `version ${before.version}`;
  if (now.kind !== before.kind) return [`It holds ${now.kind}, where ${since} held ${before.kind}.`];
  const onlyIn = (title: string, names: string[] = [], others: string[] = []): string[] => {
    const known = new Set(others);
    const found = names.filter((name) => !known.has(name));
    return found.length > 0 ? [`${title} since ${since}: ${listed(found, NAMES_LISTED)}.`] : [];
  };
  return [
    ...onlyIn('New', now.assets, before.assets),
    ...onlyIn('Gone', before.assets, now.assets),
    ...onlyIn('New columns', now.columns, before.columns),
    ...onlyIn('Columns gone', before.columns, now.columns),
    ...(now.to < before.to
      ? [`It ends on ${now.to}, earlier than ${since}, which ended on ${before.to}.`]
      : []),
  ];
}
