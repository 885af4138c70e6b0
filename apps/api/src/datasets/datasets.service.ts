import { CSV_TYPE } from '@coneyard/formats';
import {
  handleSchema,
  parseWith,
  quote,
  type DatasetInfo,
  type Page,
  type TableOptions,
} from '@coneyard/models';
import { Store, type PageRequest } from '@coneyard/store';
import { Injectable, type StreamableFile } from '@nestjs/common';
import { HttpProblem, notFound } from '../http/problem.js';
import { ready } from '../http/send.js';
import { Threads } from '../threads/threads.js';

const missing = (version?: number) => notFound(version === undefined ? 'dataset' : 'version of a dataset');

@Injectable()
export class DatasetsService {
  constructor(
    private readonly store: Store,
    private readonly threads: Threads,
  ) {}

  async upload(
    project: string,
    name: string,
    bytes: Uint8Array,
    options: TableOptions,
  ): Promise<{ info: DatasetInfo; isNew: boolean }> {
    parseWith(handleSchema, name, 'name');
    return this.store.datasets.upload(
      project,
      name,
      await this.threads.run(project, 'readDataset', { bytes, options }),
    );
  }

  async get(project: string, name: string, version?: number): Promise<DatasetInfo> {
    const dataset = await this.store.datasets.find(project, name, version);
    if (!dataset) throw missing(version);
    return dataset;
  }

  list(project: string, page: PageRequest): Promise<Page<DatasetInfo>> {
    return this.store.datasets.list(project, page);
  }

  async versions(project: string, name: string, page: PageRequest<number>): Promise<Page<DatasetInfo>> {
    await this.get(project, name);
    return this.store.datasets.versions(project, name, page);
  }

  async content(project: string, name: string, version?: number): Promise<StreamableFile> {
    const content = await this.store.datasets.content(project, name, version);
    if (!content) throw missing(version);
    return ready(await this.threads.run(project, 'datasetText', { table: content.table }), CSV_TYPE);
  }

  async delete(project: string, name: string, version?: number): Promise<void> {
    await this.get(project, name, version);
    const refusal = await this.store.datasets.delete(project, name, version);
    if (!refusal) return;
    throw new HttpProblem(409, `schedule ${quote(refusal.neededBy)} reads it; change or delete that first`);
  }
}
