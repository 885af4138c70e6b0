import { CSV_TYPE } from '@coneyard/formats';
import {
  handleSchema,
  InputError,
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
import type { Upload } from '../uploads/upload.js';
import { Quota } from '../work/quota.js';

/** The version that holds an upload's table, which an earlier upload may have made. */
export interface Stored {
  info: DatasetInfo;
  isNew: boolean;
}

const missing = (version?: number) => notFound(version === undefined ? 'dataset' : 'version of a dataset');

@Injectable()
export class DatasetsService {
  constructor(
    private readonly store: Store,
    private readonly threads: Threads,
    private readonly quota: Quota,
  ) {}

  async upload(
    project: string,
    name: string,
    { bytes, formType }: Upload,
    options: TableOptions,
  ): Promise<Stored> {
    parseWith(handleSchema, name, 'name');
    const before = await this.store.datasets.find(project, name);
    const version = await this.threads.run(project, 'readDataset', {
      name,
      bytes,
      formType,
      options,
      before,
    });
    await this.quota.storage.admit(project, version.table.length);
    return (await this.store.datasets.upload(project, name, version)) as Stored;
  }

  /** Starts again if another version comes in meanwhile, so that neither's rows are lost. */
  async append(
    project: string,
    name: string,
    { bytes, formType }: Upload,
    options: TableOptions,
  ): Promise<Stored> {
    for (;;) {
      const before = await this.get(project, name);
      if (before.unit === 'percent' && options.unit === undefined) {
        const reason = `version ${before.version} came in percent; say whether these rows do, with unit=percent or unit=fraction`;
        throw new InputError(reason, { field: 'unit' });
      }
      const base = (await this.store.datasets.content(project, name, before.version))?.table;
      if (!base) continue;
      const version = await this.threads.run(project, 'readDataset', {
        name,
        bytes,
        formType,
        options,
        before,
        base,
      });
      await this.quota.storage.admit(project, version.table.length);
      const stored = await this.store.datasets.upload(project, name, version, before.version);
      if (stored) return stored;
    }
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
