import { formatBytes, type StorageInfo } from '@coneyard/models';
import type { Config } from '@coneyard/runtime';
import type { Store } from '@coneyard/store';
import { HttpProblem } from '../http/problem.js';
import { Tallies } from './tallies.js';

/** Adding up a project's rows takes far longer than a submit. */
const TALLY_MS = 10_000;

/** Bounds what a project stores. Work counts by its expected size from the moment that it is accepted. */
export class StorageQuota {
  private readonly tallies = new Tallies(TALLY_MS, async (project) => (await this.usage(project)).usedBytes);

  constructor(
    private readonly config: Config,
    private readonly store: Store,
  ) {}

  async usage(project: string): Promise<StorageInfo> {
    return { ...(await this.store.storageOf(project)), limitBytes: this.config.maxStoredBytes ?? null };
  }

  /** `advice` says how the request could be made smaller. */
  async admit(project: string, bytes: number, advice?: string): Promise<void> {
    const allowed = this.config.maxStoredBytes;
    if (allowed === undefined) return;
    const { fits, used } = await this.tallies.add(project, bytes, allowed);
    if (fits) return;
    const remedies = [
      ...(bytes <= allowed ? ['delete old jobs, sweeps or datasets'] : []),
      ...(advice ? [advice] : []),
    ];
    const detail =
      `this would store about ${formatBytes(bytes)}, and the project has used ${formatBytes(used)} ` +
      `of its ${formatBytes(allowed)}${remedies.length > 0 ? ': ' : ''}${remedies.join(', or ')}`;
    throw new HttpProblem(413, detail, { limit: 'maxStoredBytes' });
  }
}
