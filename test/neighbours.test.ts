import { request, type ClientRequest } from 'node:http';
import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest';
import { type Stack, startStack } from './support/index.js';
import { pow1, pow1Sweep } from './support/pow1.js';

const MIB = 2 ** 20;
const LARGEST = 8 * MIB;

let stack: Stack;
beforeAll(async () => {
  stack = await startStack({ workers: 0, env: { CONEYARD_MAX_BODY_BYTES: String(LARGEST) } });
});
afterAll(() => stack.stop());

const padded = (bytes: number) => Buffer.from(JSON.stringify(pow1).padEnd(bytes));

/** Declares the largest body, sends a part, and then waits. */
async function stalledUpload(
  sent: number,
): Promise<{ upload: ClientRequest; status: Promise<number | undefined> }> {
  const upload = request(`${stack.http.url}/v1/jobs`, {
    method: 'POST',
    headers: { 'content-length': LARGEST },
  });
  onTestFinished(() => void upload.destroy());
  const status = new Promise<number | undefined>((resolve) =>
    upload.on('response', (reply) => resolve(reply.resume().statusCode)).on('error', () => {}),
  );
  await new Promise((resolve) => upload.write(padded(LARGEST).subarray(0, sent), resolve));
  return { upload, status };
}

test('uploads that stall early hold up no other, and can still finish', async () => {
  const stalled = [await stalledUpload(2 * MIB), await stalledUpload(100), await stalledUpload(2 * MIB)];
  await stack.http.submit('/v1/jobs', padded(3 * MIB));
  stalled[0].upload.end(Buffer.alloc(LARGEST - 2 * MIB, ' '));
  expect(await stalled[0].status).toBe(202);
});

test('uploads that stall with all the memory are cut off when another needs it', async () => {
  const stalled = [await stalledUpload(LARGEST - 1), await stalledUpload(LARGEST - 1)];
  await expect
    .poll(
      async () => {
        await stack.http.submit('/v1/jobs', padded(6 * MIB));
        return Promise.race([
          ...stalled.map(({ status }) => status),
          new Promise((resolve) => setTimeout(resolve, 200)),
        ]);
      },
      { timeout: 40_000 },
    )
    .toBe(408);
});

test('short files that declare huge problems do not go before small requests', async () => {
  const huge = 'VER\n3\n\nOBJSENSE\nMIN\n\nVAR\n1000000 1\nL+ 1000000\n';
  // Starts the pooled threads.
  await Promise.all([1, 2].map(() => stack.http.submit('/v1/sweeps', pow1Sweep(2))));
  let finished = 0;
  const slow = Array.from({ length: 4 }, () => stack.http.submit('/v1/jobs', huge).then(() => finished++));
  for (let round = 0; round < 3; round++) await stack.http.submit('/v1/sweeps', pow1Sweep(2));
  // In one queue with them, three in turn would end after all four.
  expect(finished).toBeLessThan(3);
  await Promise.all(slow);
});
