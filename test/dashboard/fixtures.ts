import { readFileSync } from 'node:fs';
import type { Client } from '@coneyard/client';
import { pow1, pow1WithBudget } from '../support/pow1.js';

export const NAMED_POW1: any = {
  ...pow1,
  variables: { count: 5, names: ['labour', 'capital', 'land', 'grain', 'timber'] },
};

/** A demand of 10 from a plant that can make 4. The second constraint has no part in the conflict. */
export const SHORTAGE: any = {
  name: 'shortage',
  objective: { sense: 'minimize', linear: [1, 1] },
  variables: { count: 2, lower: [0, 0], upper: [4, null], names: ['plant', 'stock'] },
  constraints: {
    count: 2,
    matrix: { rows: [0, 1], cols: [0, 1], values: [1, 1] },
    lower: [10, 1],
    names: ['demand', 'reserve'],
  },
};

/** 4 exponents by 9 budgets, of which the first two are negative. */
export const POW1_GRID = JSON.parse(
  readFileSync(new URL('../../examples/pow1-sweep.json', import.meta.url), 'utf8'),
);

/** Infeasible at -1, and failed at 0. */
export const INVERSE_BUDGETS: any = {
  name: 'inverse',
  problem: pow1WithBudget('1 / d'),
  grid: { d: [-1, 0, 0.25, 0.5, 1] },
};

export async function solveJob(client: Client, ...request: Parameters<Client['submitJob']>) {
  return client.waitForJob((await client.submitJob(...request)).id);
}

export async function solveSweep(client: Client, ...request: Parameters<Client['submitSweep']>) {
  return client.waitForSweep((await client.submitSweep(...request)).id);
}
