import type { ServerResponse } from 'node:http';
import { hasEnded, type Page, type SolveOptions, type SweepInfo, type SweepPlot } from '@coneyard/models';
import { Store, type WorkFilter } from '@coneyard/store';
import { Injectable, type StreamableFile } from '@nestjs/common';
import { HttpProblem, notFound } from '../http/problem.js';
import { Endings } from '../work/endings.js';
import { KeptRequests } from '../work/kept-requests.js';
import { Quota } from '../work/quota.js';
import { Submissions } from '../work/submissions.js';
import { plotOf, type PlotQuery } from './plot.js';
import { requireKept, streamResults, type ResultsQuery } from './results.js';

@Injectable()
export class SweepsService {
  constructor(
    private readonly store: Store,
    private readonly submissions: Submissions,
    private readonly quota: Quota,
    private readonly endings: Endings,
    private readonly requests: KeptRequests,
  ) {}

  async get(project: string, id: string): Promise<SweepInfo> {
    const sweep = await this.store.sweeps.find(project, id);
    if (!sweep) throw notFound('sweep');
    return sweep;
  }

  list(project: string, filter: WorkFilter): Promise<Page<SweepInfo>> {
    return this.store.sweeps.list(project, filter);
  }

  /** Answers when the sweep has ended, the time is up or the caller has left. */
  waitFor(project: string, id: string, seconds: number, response: ServerResponse): Promise<SweepInfo> {
    return this.endings.await(project, id, seconds, response, () => this.get(project, id));
  }

  async results(project: string, id: string, query: ResultsQuery): Promise<StreamableFile> {
    const sweep = await this.get(project, id);
    for (const part of query.include ?? []) requireKept(sweep, part);
    return streamResults(this.store, project, id, query);
  }

  async plot(project: string, id: string, query: PlotQuery): Promise<SweepPlot> {
    return plotOf(this.store, await this.get(project, id), query);
  }

  async request(project: string, id: string): Promise<StreamableFile> {
    return this.requests.text(project, 'sweep', await this.get(project, id));
  }

  async cancel(project: string, id: string): Promise<SweepInfo> {
    await this.store.sweeps.cancel(project, id);
    return this.get(project, id);
  }

  async retry(project: string, id: string, options: SolveOptions = {}): Promise<SweepInfo> {
    const { state, progress, statuses, storage } = await this.get(project, id);
    if (!hasEnded(state)) throw new HttpProblem(409, `the sweep is still ${state}`);
    this.submissions.checkTimeLimit(options);
    const settled = progress.finished - progress.failed - (statuses.unknown ?? 0);
    await this.quota.admit('sweep', project, progress.total - settled);
    await this.quota.storage.admit(project, storage.expectedBytes - storage.bytes);
    if (await this.store.sweeps.retry(project, id, options)) return this.get(project, id);
    throw new HttpProblem(409, 'the sweep has no failed, unknown or unfinished point to retry');
  }

  async delete(project: string, id: string): Promise<void> {
    if (!(await this.store.sweeps.delete(project, id))) throw notFound('sweep');
  }
}
