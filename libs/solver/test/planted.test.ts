import { describe, expect, it } from 'vitest';
import { expectStatus } from './expectations.js';
import { plant, PLANTED_FAMILIES } from './planted.js';

describe('random problems with a planted answer', () => {
  it.each(PLANTED_FAMILIES)('%s', (family) => {
    for (let seed = 0; seed < 60; seed++) {
      const { problem, status, objective } = plant(family, seed);
      const { primalObjective } = expectStatus(problem, status);
      if (objective === undefined) expect(primalObjective).toBeNull();
      else expect(Math.abs(primalObjective! - objective) / (1 + Math.abs(objective))).toBeLessThan(1e-7);
    }
  });
});
