import {
  datasetInfoSchema,
  pageOf,
  tableOptionsSchema,
  type DatasetInfo,
  type Page,
  type TableOptions,
} from '@coneyard/models';
import type { PageRequest } from '@coneyard/store';
import { Controller, Param, Query, Res, type StreamableFile } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import type { FastifyReply } from 'fastify';
import { z } from 'zod';
import { byNameQuery, numeric } from '../http/query.js';
import { Project, Route } from '../http/route.js';
import { Upload } from '../uploads/upload.js';
import { DatasetsService, type Stored } from './datasets.service.js';

const versionNumber = numeric(z.int32().min(1)).optional();
const versionQuery = z.object({ version: versionNumber.describe('The newest, unless given.') });
type VersionQuery = z.infer<typeof versionQuery>;

const UPLOAD = {
  description:
    'The body is a CSV, xlsx, Parquet or zip file, or a form of several. ' +
    'If the newest version holds the same table, the answer is 200 with that version.',
  query: tableOptionsSchema.extend({
    table: numeric(z.int().min(1))
      .optional()
      .describe(tableOptionsSchema.shape.table.description ?? ''),
  }),
  body: { 'text/csv': null, 'application/octet-stream': null, 'multipart/form-data': null },
  status: 201,
  otherStatus: 200,
  reply: datasetInfoSchema,
};

async function answer(reply: FastifyReply, { info, isNew }: Stored): Promise<void> {
  const location = `/v1/datasets/${encodeURIComponent(info.name)}?version=${info.version}`;
  await reply
    .code(isNew ? 201 : 200)
    .header('location', location)
    .send(info);
}

@ApiTags('datasets')
@Controller('v1/datasets')
export class DatasetsController {
  constructor(private readonly datasets: DatasetsService) {}

  @Route('PUT', ':name', {
    id: 'uploadDataset',
    summary: 'Upload prices, returns or values as a new version',
    ...UPLOAD,
  })
  async upload(
    @Project() project: string,
    @Param('name') name: string,
    @Upload() upload: Upload,
    @Query() options: TableOptions,
    @Res() reply: FastifyReply,
  ): Promise<void> {
    await answer(reply, await this.datasets.upload(project, name, upload, options));
  }

  @Route('POST', ':name/rows', {
    id: 'appendToDataset',
    summary: "Make a new version from the newest one and these files' rows",
    ...UPLOAD,
  })
  async append(
    @Project() project: string,
    @Param('name') name: string,
    @Upload() upload: Upload,
    @Query() options: TableOptions,
    @Res() reply: FastifyReply,
  ): Promise<void> {
    await answer(reply, await this.datasets.append(project, name, upload, options));
  }

  @Route('GET', '', {
    id: 'listDatasets',
    summary: 'List the newest version of each dataset, by name',
    query: byNameQuery,
    reply: pageOf(datasetInfoSchema),
  })
  list(@Project() project: string, @Query() page: PageRequest): Promise<Page<DatasetInfo>> {
    return this.datasets.list(project, page);
  }

  @Route('GET', ':name', {
    id: 'getDataset',
    summary: 'Describe a version of a dataset',
    query: versionQuery,
    reply: datasetInfoSchema,
  })
  get(
    @Project() project: string,
    @Param('name') name: string,
    @Query() { version }: VersionQuery,
  ): Promise<DatasetInfo> {
    return this.datasets.get(project, name, version);
  }

  @Route('GET', ':name/versions', {
    id: 'listDatasetVersions',
    summary: "List a dataset's versions, newest first",
    query: byNameQuery.extend({ cursor: versionNumber }),
    reply: pageOf(datasetInfoSchema),
  })
  versions(
    @Project() project: string,
    @Param('name') name: string,
    @Query() page: PageRequest<number>,
  ): Promise<Page<DatasetInfo>> {
    return this.datasets.versions(project, name, page);
  }

  @Route('GET', ':name/content', {
    id: 'getDatasetContent',
    summary: 'Get the table as it was read, as plain CSV',
    query: versionQuery,
    reply: { 'text/csv': null },
  })
  content(
    @Project() project: string,
    @Param('name') name: string,
    @Query() { version }: VersionQuery,
  ): Promise<StreamableFile> {
    return this.datasets.content(project, name, version);
  }

  @Route('DELETE', ':name', {
    id: 'deleteDataset',
    summary: 'Delete a dataset or one version, unless a schedule needs it',
    query: z.object({ version: versionNumber.describe('All of them, unless given.') }),
  })
  delete(
    @Project() project: string,
    @Param('name') name: string,
    @Query() { version }: VersionQuery,
  ): Promise<void> {
    return this.datasets.delete(project, name, version);
  }
}
