import { Client } from '@coneyard/client';
import { parseProblem } from '@coneyard/models';
import { exampleFrontier, examplePrices } from '@coneyard/portfolio';
import pow1 from '../../../../examples/pow1.json' with { type: 'json' };

/** Work left from an earlier start may hold every thread; the address should not wait behind it. */
const PATIENCE = { wait: 20 };
const DATASET = 'example-prices';

type Say = (line: string) => void;

/** Uses the service as any client would, over HTTP. */
export async function runDemo(url: string, say: Say): Promise<void> {
  const client = new Client({ url });
  await solvePow1(client, say);
  await addFrontier(client);
}

async function solvePow1(client: Client, say: Say): Promise<void> {
  const job = { name: 'POW1', problem: parseProblem(pow1), options: { polish: true } };
  const { id } = await client.submitJob(job);
  say('\nPOW1: maximise x0^0.2 x1^0.8 + x2^0.4 - x0 subject to x0 + x1 + x2/2 = 2, x >= 0');
  const { state } = await client.getJob(id, PATIENCE);
  if (state === 'completed') {
    const { status, primalObjective, x } = await client.getJobSolution(id);
    const point = x?.slice(0, 3).map((value) => value.toFixed(4));
    say(`  ${status}: ${primalObjective?.toFixed(7)} at x = (${point?.join(', ')})`);
  } else {
    say(`  ${state}`);
  }
  say(`  ${client.url}/v1/jobs/${id}\n`);
}

/** Gives an empty dashboard something to show, and leaves alone one that is in use. */
async function addFrontier(client: Client): Promise<void> {
  const pages = await Promise.all([client.listSweeps({ limit: 1 }), client.listDatasets({ limit: 1 })]);
  if (pages.some(({ items }) => items.length > 0)) return;
  await client.uploadDataset(DATASET, examplePrices());
  const { id } = await client.submitSweep(exampleFrontier(DATASET));
  await client.getSweep(id, PATIENCE);
}
