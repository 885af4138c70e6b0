import { createServer, type RequestListener } from 'node:http';
import { expect, onTestFinished, test } from 'vitest';
import { Client } from '../src/client.js';
import { formatSeconds, Pace } from '../src/progress.js';

/** A server that gives these answers in turn, for the faults that a real one cannot be made to show on cue. */
async function answering(retries: number, ...answers: RequestListener[]) {
  const bodies: string[] = [];
  const server = createServer(async (request, response) => {
    bodies.push((await request.toArray()).join(''));
    answers[bodies.length - 1](request, response);
  });
  await new Promise<void>((resolve) => server.listen(0, '127.0.0.1', resolve));
  onTestFinished(() => void server.close().closeAllConnections());
  return { bodies, client: new Client({ url: `127.0.0.1:${(server.address() as any).port}/`, retries }) };
}

const json =
  (status: number, body: object): RequestListener =>
  (_, response) =>
    response.writeHead(status, { 'content-type': 'application/json' }).end(JSON.stringify(body));
const page =
  (status: number): RequestListener =>
  (_, response) =>
    response.writeHead(status, { 'content-type': 'text/html' }).end('<h1>Hello</h1>');

test('a read is repeated through an outage, and a request that starts work is not', async () => {
  const { client, bodies } = await answering(1, page(502), json(200, { id: 'a' }), page(502));
  expect(await client.getJob('a')).toEqual({ id: 'a' });
  await expect(client.runSchedule('nightly')).rejects.toThrow(/answered 502 Bad Gateway$/);
  expect(bodies).toHaveLength(3);
});

test('waiting outlasts a restart, and ends when it is aborted', async () => {
  const running = json(200, { state: 'running' });
  const restart = await answering(0, running, page(503), json(200, { state: 'completed' }));
  expect(await restart.client.waitForJob('a')).toEqual({ state: 'completed' });

  const stop = new AbortController();
  const held = await answering(0, running, () => stop.abort(new Error('enough')));
  await expect(held.client.waitForJob('a', { signal: stop.signal })).rejects.toThrow('enough');
});

test('rows are whole across chunks, and a broken stream does not pass for the end', async () => {
  const bytes = Buffer.from('{"index":0,"error":"é"}\n{"index":1}\n');
  const split = bytes.indexOf('é') + 1;
  let breakConnection = () => {};
  const { client } = await answering(0, (request, response) => {
    breakConnection = () => request.socket.destroy();
    response.write(bytes.subarray(0, split), () =>
      setTimeout(() => response.write(bytes.subarray(split)), 20),
    );
  });
  const rows = client.sweepRows('a');
  expect((await rows.next()).value).toEqual({ index: 0, error: 'é' });
  expect((await rows.next()).value).toEqual({ index: 1 });
  breakConnection();
  await expect(rows.next()).rejects.toThrow('was cut short');
});

test('another kind of server is named as such', async () => {
  const { client } = await answering(0, page(200));
  await expect(client.listJobs()).rejects.toThrow('it is not a Coneyard server');
});

test('a bound that JSON would silently drop is refused', async () => {
  const { client, bodies } = await answering(0, json(202, {}));
  const submit = (lower: number) =>
    client.submitJob({
      problem: { objective: { sense: 'minimize', linear: [1] }, variables: { count: 1, lower: [lower] } },
    });
  await expect(submit(NaN)).rejects.toThrow('problem.variables.lower[0] is NaN');
  await expect(submit(Infinity)).rejects.toThrow('problem.variables.lower[0] is Infinity');
  await submit(-Infinity);
  expect(bodies.map((body) => JSON.parse(body).problem.variables.lower)).toEqual([[null]]);
});

test('a bad address or key is refused without being repeated', () => {
  expect(() => new Client({ url: 'http://me:secret@127.0.0.1' })).toThrow(
    /^the server's address must look like \S+8080$/,
  );
  expect(() => new Client({ apiKey: 'sec\nret' })).toThrow(/^the API key holds characters that no key has$/);
});

test('the time left follows the recent rate, and leaves out the time in the queue', () => {
  const pace = new Pace();
  const at = (seconds: number, finished: number) =>
    pace.secondsLeft({ finished, total: 10_000 }, seconds * 1000);
  expect([at(0, 0), at(500, 0)]).toEqual([undefined, undefined]);
  expect(at(501, 10)).toBe(999);
  for (let second = 1; second < 40; second++) at(501 + second, 10 + 100 * second);
  expect(at(541, 4010)).toBeCloseTo(59.9);
});

test('durations are rounded before they are split into units', () => {
  const seconds = [0.00042, 0.25, 0.9999, 2.54, 59.7, 200, 3599.8, 7499];
  expect(seconds.map(formatSeconds)).toEqual([
    '0.42 ms',
    '250 ms',
    '1 s',
    '2.5 s',
    '1 min 0 s',
    '3 min 20 s',
    '1 h 0 min',
    '2 h 5 min',
  ]);
});
