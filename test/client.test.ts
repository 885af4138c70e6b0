import { join } from 'node:path';
import { allItems, Client } from '@coneyard/client';
import { examplePrices } from '@coneyard/portfolio';
import { Ajv2020 } from 'ajv/dist/2020.js';
import ts from 'typescript';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { ROOT, startStack, until, type Stack } from './support/index.js';
import { pow1, POW1_OPTIMUM, pow1Sweep } from './support/pow1.js';

/** For probes and scrapers, not for programs that submit work. */
const OPERATIONS_FOR_TOOLS = ['getHealth', 'getMetrics', 'getOpenApi'];

let stack: Stack;
let document: any;
let operations: any[];

beforeAll(async () => {
  stack = await startStack({ backend: 'postgres' });
  document = await stack.http.read('/openapi.json');
  operations = Object.entries<object>(document.paths)
    .flatMap(([path, methods]) =>
      Object.entries(methods).map(([method, rest]) => ({ path, method, ...rest })),
    )
    .filter(({ operationId }) => !OPERATIONS_FOR_TOOLS.includes(operationId));
});
afterAll(() => stack?.stop());

test("each method's query type has the names, types and choices of its operation's parameters", () => {
  const file = join(ROOT, 'libs/client/src/client.ts');
  const { config } = ts.readConfigFile(join(ROOT, 'tsconfig.json'), ts.sys.readFile);
  const { options } = ts.convertCompilerOptionsFromJson(config.compilerOptions, ROOT);
  const paths = { '@coneyard/models': [join(ROOT, 'libs/models/src/index.ts')] };
  const program = ts.createProgram([file], { ...options, paths, types: [], lib: ['lib.es2023.d.ts'] });
  const checker = program.getTypeChecker();
  const typeOf = (symbol: ts.Symbol) => checker.getTypeOfSymbol(symbol).getNonNullableType();
  const shapeOf = (type: ts.Type): unknown => {
    if (type.isStringLiteral()) return [type.value];
    if (type.isUnion() && type.types.every((choice) => choice.isStringLiteral())) {
      return type.types.map((choice) => choice.value).sort();
    }
    return type.flags & ts.TypeFlags.Object ? 'array' : checker.typeToString(type);
  };
  const client = checker.getTypeAtLocation(
    program.getSourceFile(file)!.statements.find(ts.isClassDeclaration)!,
  );

  for (const { operationId, parameters } of operations) {
    const method = client.getProperty(operationId);
    expect(method, operationId).toBeDefined();
    const query = typeOf(method!)
      .getCallSignatures()[0]
      .parameters.find(({ name }) => name === 'query');
    const declared = (query ? typeOf(query).getProperties() : []).map((property) => [
      property.name,
      { shape: shapeOf(typeOf(property)), required: !(property.flags & ts.SymbolFlags.Optional) },
    ]);
    const documented = parameters
      .filter((parameter: any) => parameter.in === 'query')
      .map(({ name, required, schema }: any) => {
        const type = (schema.type ?? schema.anyOf[0].type).replace('integer', 'number');
        // A cursor is passed back as the text that it came as.
        return [name, { shape: name === 'cursor' ? 'string' : (schema.enum?.toSorted() ?? type), required }];
      });
    expect(Object.fromEntries(declared), operationId).toEqual(Object.fromEntries(documented));
  }
});

test('every operation is called by its method, and each request and reply fits the document', async () => {
  const ajv = new Ajv2020({ strict: false, validateFormats: false }).addSchema(
    { components: document.components },
    'api',
  );
  const expectFit = (schema: object, value: unknown, what: string) => {
    const validate = ajv.compile(JSON.parse(JSON.stringify(schema).replaceAll('"#/', '"api#/')));
    expect(validate(value) || validate.errors, what).toBe(true);
  };
  const exchanges: { name: string; request: Request; response: Response }[] = [];
  let name = '';
  const plain = new Client({
    url: stack.http.url,
    async fetch(url, init) {
      const response = await fetch(url, init);
      exchanges.push({ name, request: new Request(url, init), response: response.clone() });
      return response;
    },
  });
  const client: any = new Proxy(plain, {
    get:
      (target: any, method: string) =>
      (...given: unknown[]) => {
        name =
          { waitForJob: 'getJob', waitForSweep: 'getSweep', sweepRows: 'getSweepResults' }[method] ?? method;
        return target[method](...given);
      },
  });

  const label = { 'a&b': 'c=d #?' };
  const job = await client.submitJob({ problem: pow1 }, { label, polish: true });
  expect((await client.waitForJob(job.id)).labels).toEqual(label);
  expect((await client.listJobs({ label })).items).toHaveLength(1);
  expect((await client.getJobSolution(job.id)).primalObjective).toBeCloseTo(POW1_OPTIMUM, 6);
  for (const part of ['Request', 'Log', 'Iterations', 'Problem', 'Variables', 'Constraints'])
    await client[`getJob${part}`](job.id);
  const cut = await client.submitJob(await client.getJobProblem(job.id, { format: 'cbf' }), {
    maxIterations: 1,
  });
  expect((await client.waitForJob(cut.id)).status).toBe('unknown');
  await client.retryJob(cut.id, { maxIterations: 100 });
  expect((await client.waitForJob(cut.id)).status).toBe('optimal');
  await client.cancelJob(cut.id);
  await client.deleteJob(cut.id);
  await client.submitJobs([{ problem: pow1 }, { problem: pow1, name: 'second' }], { priority: 1 });

  const sweep = await client.submitSweep(pow1Sweep(3), { maxIterations: 1 });
  await client.waitForSweep(sweep.id);
  await client.retrySweep(sweep.id, { maxIterations: 100 });
  expect((await client.waitForSweep(sweep.id)).statuses).toEqual({ optimal: 3 });
  const rows = [];
  for await (const row of client.sweepRows(sweep.id, { include: ['x', 'duals'] })) rows.push(row);
  expect(rows.map(({ index, x, duals }) => [index, x.length, duals.conic.length])).toEqual(
    [0, 1, 2].map((i) => [i, 5, 6]),
  );
  expect((await client.getSweepPlot(sweep.id, { at: { budget: 2 } })).points).toMatchObject([{ index: 2 }]);
  for (const part of ['', 'Solution', 'Problem', 'Variables', 'Constraints'])
    await client[`getPoint${part}`](sweep.id, 1);
  await client.getSweepRequest(sweep.id);
  await client.listSweeps();
  await client.cancelSweep(sweep.id);
  await client.deleteSweep(sweep.id);

  const handle = 'prix été 50% #1?';
  for (const seed of [1, 2]) await client.uploadDataset(handle, examplePrices({ days: 30, seed }));
  const versions = await allItems<any>((cursor) => client.listDatasetVersions(handle, { cursor, limit: 1 }));
  expect(versions.map(({ version }) => version)).toEqual([2, 1]);
  expect(await client.getDataset(handle, { version: 1 })).toMatchObject({ name: handle, version: 1 });
  expect((await client.appendToDataset(handle, 'date,AMBR\n2000-01-03,10\n')).version).toBe(3);
  await client.listDatasets();
  await client.getDatasetContent(handle);
  await client.deleteDataset(handle);

  await client.createSchedule({ name: handle, cron: '@yearly', job: { problem: pow1 } });
  await client.changeSchedule(handle, { paused: true });
  await client.getScheduleRun(handle, (await client.runSchedule(handle)).id);
  await until('the run to end', async () => (await client.getSchedule(handle)).lastRun.state === 'completed');
  for (const method of [
    'getScheduleDefinition',
    'listScheduleRuns',
    'getLatestRun',
    'getLatestResults',
    'deleteSchedule',
  ]) {
    await client[method](handle);
  }
  for (const method of ['listDeliveries', 'getWebhookSecret', 'rotateWebhookSecret']) await client[method]();
  await client.getDueTimes({ cron: '@daily' });
  for (const method of ['listSchedules', 'getOverview', 'getStorage', 'listWorkers', 'getReadiness'])
    await client[method]();

  const called = new Set(exchanges.map(({ name }) => name));
  expect([...called].sort()).toEqual(operations.map(({ operationId }) => operationId).sort());
  for (const { name, request, response } of exchanges) {
    const { path, method, requestBody, responses } = operations.find(
      ({ operationId }) => operationId === name,
    );
    expect(request.method.toLowerCase(), name).toBe(method);
    expect(new URL(request.url).pathname, name).toMatch(new RegExp(`^${path.replace(/\{\w+\}/g, '[^/]+')}$`));
    for (const [message, described] of [
      [request, requestBody],
      [response, responses[response.status]],
    ] as const) {
      const type = message.headers.get('content-type')?.split(';')[0];
      const text = await message.text();
      if (!text) continue;
      expect(Object.keys(described.content), name).toContain(type);
      const values = type === 'application/x-ndjson' ? text.trim().split('\n') : [text];
      for (const value of values) {
        expectFit(described.content[type!].schema, type!.endsWith('json') ? JSON.parse(value) : value, name);
      }
    }
  }
});

test('a submission whose answer is lost is repeated, and makes one job', async () => {
  let calls = 0;
  const client = new Client({
    url: stack.http.url,
    async fetch(...request) {
      const response = await fetch(...request);
      if (++calls === 1) throw new TypeError('fetch failed');
      return response;
    },
  });
  const { id } = await client.submitJob({ problem: pow1, name: 'once' });
  expect(calls).toBe(2);
  expect((await client.listJobs({ name: 'once' })).items).toMatchObject([{ id }]);
});

test('a refusal carries its status and its field', async () => {
  const problem = { ...pow1, variables: { count: -1 } };
  await expect(new Client({ url: stack.http.url }).submitJob({ problem })).rejects.toMatchObject({
    name: 'ApiError',
    status: 400,
    field: 'problem.variables.count',
  });
});
