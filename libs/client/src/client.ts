import type {
  DatasetInfo,
  Delivery,
  DueTimes,
  IterationList,
  JobInfo,
  NamedValues,
  Overview,
  Page,
  Readiness,
  ResultRow,
  ScheduleChange,
  ScheduleInfo,
  ScheduleRequest,
  ScheduleRun,
  SolveOptions,
  StorageInfo,
  Sweep,
  SweepInfo,
  SweepPlot,
  SweepRow,
  TableOptions,
  WebhookSecret,
  WorkerInfo,
} from '@coneyard/models';
import { jsonLines } from './reading.js';
import { path, Transport, type Call, type CallOptions, type ClientOptions } from './transport.js';
import type {
  DeliveriesQuery,
  DueTimesQuery,
  FileContent,
  JobListQuery,
  JobRequest,
  LatestQuery,
  ListQuery,
  NamedValuesQuery,
  PageQuery,
  PlotQuery,
  ProblemQuery,
  ResultsQuery,
  RowsQuery,
  Solution,
  SubmitQuery,
  VersionQuery,
  WaitQuery,
} from './types.js';
import { waitUntilEnded, type WaitOptions } from './waiting.js';

export interface SubmitOptions extends CallOptions {
  /** A second submission with the same key returns the first. Default: a new key, which covers the retries. */
  idempotencyKey?: string;
}

type Bytes = ReadableStream<Uint8Array>;

/** Not `randomUUID`, which a browser withholds from pages served over plain HTTP. */
const randomKey = () => crypto.getRandomValues(new Uint32Array(4)).join('-');

/** Files go as a form, which keeps their names. The same table sent twice makes one version. */
function datasetBody(content: FileContent | File[]): Call {
  if (!Array.isArray(content)) return { body: content, contentType: 'text/csv', repeatable: true };
  const form = new FormData();
  for (const file of content) form.append('file', file);
  return { body: form, repeatable: true };
}

/** The HTTP API, for Node and browsers. Each method is named as its operation is in /openapi.json. */
export class Client {
  readonly #http: Transport;

  constructor(options: ClientOptions = {}) {
    this.#http = new Transport(options);
  }

  get url(): string {
    return this.#http.url;
  }

  submitJob(job: JobRequest | FileContent, query?: SubmitQuery, options?: SubmitOptions): Promise<JobInfo> {
    return this.#submit('/v1/jobs', job, query, options);
  }

  /** Up to 1,000 jobs in one request. All are accepted, or none. The query applies to each. */
  submitJobs(
    jobs: JobRequest[],
    query?: SubmitQuery,
    options?: SubmitOptions,
  ): Promise<{ items: JobInfo[] }> {
    return this.#submit('/v1/jobs/bulk', { jobs }, query, options);
  }

  listJobs(query?: JobListQuery): Promise<Page<JobInfo>> {
    return this.#http.json('/v1/jobs', { query });
  }

  getJob(id: string, query?: WaitQuery, options?: CallOptions): Promise<JobInfo> {
    return this.#http.json(path`/v1/jobs/${id}`, { ...options, query, holdSeconds: query?.wait });
  }

  /** Returns the job once it is completed, failed or cancelled. */
  waitForJob(id: string, options: WaitOptions<JobInfo> = {}): Promise<JobInfo> {
    return waitUntilEnded((wait) => this.getJob(id, { wait }, { signal: options.signal }), options);
  }

  /** What was submitted, fit to submit again. */
  getJobRequest(id: string): Promise<JobRequest> {
    return this.#http.json(path`/v1/jobs/${id}/request`);
  }

  getJobSolution(id: string): Promise<Solution> {
    return this.#http.json(path`/v1/jobs/${id}/solution`);
  }

  getJobLog(id: string): Promise<string> {
    return this.#http.text(path`/v1/jobs/${id}/log`);
  }

  getJobIterations(id: string): Promise<IterationList> {
    return this.#http.json(path`/v1/jobs/${id}/iterations`);
  }

  /** The text of a problem file. */
  getJobProblem(id: string, query?: ProblemQuery): Promise<string> {
    return this.#http.text(path`/v1/jobs/${id}/problem`, { query });
  }

  getJobVariables(id: string, query?: NamedValuesQuery): Promise<NamedValues> {
    return this.#http.json(path`/v1/jobs/${id}/variables`, { query });
  }

  getJobConstraints(id: string, query?: NamedValuesQuery): Promise<NamedValues> {
    return this.#http.json(path`/v1/jobs/${id}/constraints`, { query });
  }

  cancelJob(id: string): Promise<JobInfo> {
    return this.#http.json(path`/v1/jobs/${id}/cancel`, { method: 'POST', repeatable: true });
  }

  retryJob(id: string, options?: SolveOptions): Promise<JobInfo> {
    return this.#http.json(path`/v1/jobs/${id}/retry`, { method: 'POST', body: { options } });
  }

  deleteJob(id: string): Promise<void> {
    return this.#delete(path`/v1/jobs/${id}`);
  }

  submitSweep(sweep: Sweep | FileContent, query?: SubmitQuery, options?: SubmitOptions): Promise<SweepInfo> {
    return this.#submit('/v1/sweeps', sweep, query, options, 'application/json');
  }

  listSweeps(query?: ListQuery): Promise<Page<SweepInfo>> {
    return this.#http.json('/v1/sweeps', { query });
  }

  getSweep(id: string, query?: WaitQuery, options?: CallOptions): Promise<SweepInfo> {
    return this.#http.json(path`/v1/sweeps/${id}`, { ...options, query, holdSeconds: query?.wait });
  }

  /** Returns the sweep once it is completed, failed or cancelled. */
  waitForSweep(id: string, options: WaitOptions<SweepInfo> = {}): Promise<SweepInfo> {
    return waitUntilEnded((wait) => this.getSweep(id, { wait }, { signal: options.signal }), options);
  }

  /** The finished points as the bytes of an NDJSON or CSV file. */
  getSweepResults(id: string, query?: ResultsQuery, options?: CallOptions): Promise<Bytes> {
    return this.#http.stream(path`/v1/sweeps/${id}/results`, { ...options, query });
  }

  /** The finished points in index order, read as they are asked for. */
  async *sweepRows(id: string, query?: RowsQuery, options?: CallOptions): AsyncGenerator<ResultRow> {
    yield* jsonLines<ResultRow>(await this.getSweepResults(id, { ...query, format: 'ndjson' }, options));
  }

  /** What was submitted, fit to submit again. */
  getSweepRequest(id: string): Promise<Sweep> {
    return this.#http.json(path`/v1/sweeps/${id}/request`);
  }

  getSweepPlot(id: string, query?: PlotQuery): Promise<SweepPlot> {
    return this.#http.json(path`/v1/sweeps/${id}/plot`, { query });
  }

  cancelSweep(id: string): Promise<SweepInfo> {
    return this.#http.json(path`/v1/sweeps/${id}/cancel`, { method: 'POST', repeatable: true });
  }

  retrySweep(id: string, options?: SolveOptions): Promise<SweepInfo> {
    return this.#http.json(path`/v1/sweeps/${id}/retry`, { method: 'POST', body: { options } });
  }

  deleteSweep(id: string): Promise<void> {
    return this.#delete(path`/v1/sweeps/${id}`);
  }

  getPoint(id: string, index: number): Promise<SweepRow> {
    return this.#http.json(path`/v1/sweeps/${id}/points/${index}`);
  }

  getPointSolution(id: string, index: number): Promise<Solution> {
    return this.#http.json(path`/v1/sweeps/${id}/points/${index}/solution`);
  }

  /** The text of a problem file. */
  getPointProblem(id: string, index: number, query?: ProblemQuery): Promise<string> {
    return this.#http.text(path`/v1/sweeps/${id}/points/${index}/problem`, { query });
  }

  getPointVariables(id: string, index: number, query?: NamedValuesQuery): Promise<NamedValues> {
    return this.#http.json(path`/v1/sweeps/${id}/points/${index}/variables`, { query });
  }

  getPointConstraints(id: string, index: number, query?: NamedValuesQuery): Promise<NamedValues> {
    return this.#http.json(path`/v1/sweeps/${id}/points/${index}/constraints`, { query });
  }

  /** Adds a version, unless the newest holds the same table. Several files make one table. */
  uploadDataset(name: string, content: FileContent | File[], query?: TableOptions): Promise<DatasetInfo> {
    return this.#http.json(path`/v1/datasets/${name}`, { method: 'PUT', ...datasetBody(content), query });
  }

  /** Adds a version that holds the newest one's rows and these. */
  appendToDataset(name: string, content: FileContent | File[], query?: TableOptions): Promise<DatasetInfo> {
    return this.#http.json(path`/v1/datasets/${name}/rows`, {
      method: 'POST',
      ...datasetBody(content),
      query,
    });
  }

  listDatasets(query?: PageQuery): Promise<Page<DatasetInfo>> {
    return this.#http.json('/v1/datasets', { query });
  }

  getDataset(name: string, query?: VersionQuery): Promise<DatasetInfo> {
    return this.#http.json(path`/v1/datasets/${name}`, { query });
  }

  listDatasetVersions(name: string, query?: PageQuery): Promise<Page<DatasetInfo>> {
    return this.#http.json(path`/v1/datasets/${name}/versions`, { query });
  }

  /** The table as it was read, as the bytes of a plain CSV file. */
  getDatasetContent(name: string, query?: VersionQuery): Promise<Bytes> {
    return this.#http.stream(path`/v1/datasets/${name}/content`, { query });
  }

  /** Deletes one version, or all of them. */
  deleteDataset(name: string, query?: VersionQuery): Promise<void> {
    return this.#delete(path`/v1/datasets/${name}`, query);
  }

  createSchedule(schedule: ScheduleRequest): Promise<ScheduleInfo> {
    return this.#http.json('/v1/schedules', { method: 'POST', body: schedule });
  }

  listSchedules(query?: PageQuery): Promise<Page<ScheduleInfo>> {
    return this.#http.json('/v1/schedules', { query });
  }

  getSchedule(idOrName: string): Promise<ScheduleInfo> {
    return this.#http.json(path`/v1/schedules/${idOrName}`);
  }

  getScheduleDefinition(idOrName: string): Promise<{ job?: JobRequest; sweep?: Sweep }> {
    return this.#http.json(path`/v1/schedules/${idOrName}/definition`);
  }

  changeSchedule(idOrName: string, change: ScheduleChange): Promise<ScheduleInfo> {
    return this.#http.json(path`/v1/schedules/${idOrName}`, { method: 'PATCH', body: change });
  }

  deleteSchedule(idOrName: string): Promise<void> {
    return this.#delete(path`/v1/schedules/${idOrName}`);
  }

  runSchedule(idOrName: string): Promise<ScheduleRun> {
    return this.#http.json(path`/v1/schedules/${idOrName}/runs`, { method: 'POST' });
  }

  listScheduleRuns(idOrName: string, query?: PageQuery): Promise<Page<ScheduleRun>> {
    return this.#http.json(path`/v1/schedules/${idOrName}/runs`, { query });
  }

  /** `id` is that of the run, or of the job or sweep that it started. */
  getScheduleRun(idOrName: string, id: string): Promise<ScheduleRun> {
    return this.#http.json(path`/v1/schedules/${idOrName}/runs/${id}`);
  }

  /** The latest completed run, which may have solved nothing unless the query asks for `solved`. */
  getLatestRun(idOrName: string, query?: LatestQuery): Promise<ScheduleRun> {
    return this.#http.json(path`/v1/schedules/${idOrName}/latest`, { query });
  }

  /** The bytes of the latest completed run's results: a sweep's rows, or a job's Result. */
  getLatestResults(
    idOrName: string,
    query?: ResultsQuery & LatestQuery,
    options?: CallOptions,
  ): Promise<Bytes> {
    return this.#http.stream(path`/v1/schedules/${idOrName}/latest/results`, { ...options, query });
  }

  getDueTimes(query: DueTimesQuery): Promise<DueTimes> {
    return this.#http.json('/v1/due-times', { query });
  }

  listDeliveries(query?: DeliveriesQuery): Promise<Page<Delivery>> {
    return this.#http.json('/v1/deliveries', { query });
  }

  /** The secret that signs the project's webhooks. */
  getWebhookSecret(): Promise<WebhookSecret> {
    return this.#http.json('/v1/webhook-secret', { method: 'POST', repeatable: true });
  }

  rotateWebhookSecret(): Promise<WebhookSecret> {
    return this.#http.json('/v1/webhook-secret/rotate', { method: 'POST' });
  }

  getOverview(): Promise<Overview> {
    return this.#http.json('/v1/overview');
  }

  getStorage(): Promise<StorageInfo> {
    return this.#http.json('/v1/storage');
  }

  listWorkers(): Promise<{ items: WorkerInfo[] }> {
    return this.#http.json('/v1/workers');
  }

  getReadiness(): Promise<Readiness> {
    return this.#http.json('/readyz');
  }

  #submit<Info>(
    route: string,
    body: string | object,
    query?: SubmitQuery,
    options: SubmitOptions = {},
    contentType?: string,
  ): Promise<Info> {
    const { idempotencyKey = randomKey(), signal } = options;
    return this.#http.json(route, { method: 'POST', body, contentType, query, idempotencyKey, signal });
  }

  async #delete(route: string, query?: object): Promise<void> {
    await this.#http.text(route, { method: 'DELETE', query });
  }
}
