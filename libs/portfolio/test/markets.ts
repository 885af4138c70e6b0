import type { Table } from '@coneyard/models';

export const GIVEN = {
  assets: ['A', 'B'],
  expectedReturns: [0.1, 0.05],
  covariance: [
    [0.04, 0.01],
    [0.01, 0.02],
  ],
};
export const HISTORY = {
  assets: ['A', 'B'],
  returns: [
    [0.01, 0.02],
    [-0.02, 0.01],
    [0.03, -0.01],
  ],
};
export const UTILITY = { type: 'utility', riskAversion: 2 };
export const PRICES: Table = {
  kind: 'prices',
  dates: ['2024-01-01', '2024-01-02', '2024-01-03', '2024-01-04', '2024-01-05'],
  assets: ['OLD', 'NEW'],
  values: [
    [1, null],
    [2, null],
    [1, 8],
    [4, 4],
    [5, 6],
  ],
};
