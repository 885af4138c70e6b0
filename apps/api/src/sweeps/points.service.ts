import type { SweepInfo, SweepRow } from '@coneyard/models';
import { Store } from '@coneyard/store';
import { toRow } from '@coneyard/sweeps';
import { Injectable, type StreamableFile } from '@nestjs/common';
import { HttpProblem, notFound } from '../http/problem.js';
import { ready } from '../http/send.js';
import { Threads } from '../threads/threads.js';
import type { ProblemQuery } from '../work/queries.js';
import { mediaTypeOf } from '../work/replies.js';
import type { PointSource, ProblemSource, Selection } from '../writers/views.js';
import { requireKept } from './results.js';
import { SweepsService } from './sweeps.service.js';

export interface PointAddress {
  project: string;
  id: string;
  index: number;
}

const noOutcome = () => new HttpProblem(409, 'the point has no outcome yet');

@Injectable()
export class PointsService {
  constructor(
    private readonly store: Store,
    private readonly threads: Threads,
    private readonly sweeps: SweepsService,
  ) {}

  async row(address: PointAddress): Promise<SweepRow> {
    await this.requirePoint(address);
    const [outcome] = await this.store.points.at(address.id, [address.index]);
    if (!outcome) throw noOutcome();
    return toRow(outcome);
  }

  async solution(address: PointAddress): Promise<StreamableFile> {
    await this.requirePoint(address);
    return ready(await this.threads.run(address.project, 'pointSolutionText', await this.solved(address)));
  }

  async problem(address: PointAddress, { format }: ProblemQuery): Promise<StreamableFile> {
    await this.requirePoint(address);
    const { solution, ...point } = (await this.store.points.stored(address.id, address.index)) ?? {};
    const text = await this.threads.run(address.project, 'problemText', {
      ...(await this.source(address)),
      solved: 'state' in point && solution?.length ? { point, solution } : undefined,
      format,
    });
    return ready(text, mediaTypeOf(format));
  }

  async namedValues(address: PointAddress, selection: Selection): Promise<StreamableFile> {
    requireKept(await this.requirePoint(address), 'x');
    const sources = { ...(await this.solved(address)), ...(await this.source(address)) };
    return ready(await this.threads.run(address.project, 'namedValuesText', { ...sources, ...selection }));
  }

  private async requirePoint({ project, id, index }: PointAddress): Promise<SweepInfo> {
    const sweep = await this.sweeps.get(project, id);
    const { total } = sweep.progress;
    if (!(index < total)) throw notFound(`point; the indices are 0 to ${total - 1}`);
    return sweep;
  }

  private async solved({ id, index }: PointAddress): Promise<PointSource> {
    const stored = await this.store.points.stored(id, index);
    if (!stored) throw noOutcome();
    const { solution, ...point } = stored;
    if (point.state === 'completed' && solution) return { point, solution };
    throw new HttpProblem(409, `the point has no solution; it failed: ${point.error}`);
  }

  private async source({ id, index }: PointAddress): Promise<ProblemSource> {
    const { documents } = this.store;
    return {
      template: await documents.read(id, 'template'),
      points: await documents.read(id, 'points'),
      index,
    };
  }
}
