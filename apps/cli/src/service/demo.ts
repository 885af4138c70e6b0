import type { JobInfo, Result } from '@coneyard/models';
import pow1 from '../../../../examples/pow1.json' with { type: 'json' };

/** Work left from an earlier start may hold every thread; the address should not wait behind it. */
const PATIENCE_SECONDS = 20;

/** Uses the service as any client would, over HTTP. */
export async function runDemo(url: string): Promise<void> {
  await solvePow1(url);
}

async function solvePow1(url: string): Promise<void> {
  const job = { name: 'POW1', problem: pow1, options: { polish: true } };
  const { id } = await call<JobInfo>(`${url}/v1/jobs`, postOf(job));
  const address = `${url}/v1/jobs/${id}`;
  console.log('\nPOW1: maximise x0^0.2 x1^0.8 + x2^0.4 - x0 subject to x0 + x1 + x2/2 = 2, x >= 0');
  const { state } = await call<JobInfo>(`${address}?wait=${PATIENCE_SECONDS}`);
  if (state === 'completed') {
    const { status, primalObjective, x } = await call<Result>(`${address}/solution`);
    const point = x?.slice(0, 3).map((value) => value.toFixed(4));
    console.log(`  ${status}: ${primalObjective?.toFixed(7)} at x = (${point?.join(', ')})`);
  } else {
    console.log(`  ${state}`);
  }
  console.log(`  ${address}\n`);
}

function postOf(json: object): RequestInit {
  return { method: 'POST', headers: { 'content-type': 'application/json' }, body: JSON.stringify(json) };
}

async function call<Reply>(url: string, request?: RequestInit): Promise<Reply> {
  const response = await fetch(url, request);
  const reply = await response.json();
  if (!response.ok) throw new Error(`the demo's request to ${url} failed: ${reply.detail}`);
  return reply;
}
