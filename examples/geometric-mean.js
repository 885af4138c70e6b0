// The box of largest volume that 24 metres of tape can seal, when that takes 2 length + 2 width + 4 height.
//
// The volume is not concave, but its cube root, the geometric mean of the sides, is.
import { solve } from 'coneyard';

const result = solve(
  {
    objective: { sense: 'maximize', linear: [0, 0, 0, 1] },
    variables: { count: 4, names: ['length', 'width', 'height', 'mean'] },
    constraints: { count: 1, matrix: { rows: [0, 0, 0], cols: [0, 1, 2], values: [2, 2, 4] }, upper: [24] },
    conic: {
      matrix: { rows: [0, 1, 2, 3], cols: [0, 1, 2, 3], values: [1, 1, 1, 1] },
      cones: [{ type: 'geometric_mean', dim: 4 }],
    },
  },
  { polish: true },
);
if (result.status !== 'optimal') throw new Error(`no solution: ${result.status}`);

const [length, width, height, mean] = result.x;
console.log(
  `${length.toFixed(3)} x ${width.toFixed(3)} x ${height.toFixed(3)}, volume ${(mean ** 3).toFixed(3)}`,
);
