import { MPS_PROBLEM } from '../../models/test/samples.js';

export const CBF = `# Every kind of block.
VER
3

POWCONES
2 5
2
1.0
3.0
3
1
1
2

POW*CONES
1 2
2
0.5
1.5

OBJSENSE
MAX

VAR
7 5
F 1
L+ 1
L- 1
L= 1
@0:POW* 3

CON
8 5
L= 1
@1:POW 4
L+ 1
L- 1
F 1

OBJACOORD
2
0 1.5
6 -2.5e-1

OBJBCOORD
7

ACOORD
6
0 0 1
1 1 2
4 2 3
5 3 4
6 4 5
7 5 6

BCOORD
4
0 -1
2 9
5 2
6 -3
`;

export const MPS = `* Every section of a quadratic program.
NAME          SAMPLE
OBJSENSE
    MAX
ROWS
 N  profit
 L  labour
 G  demand
 E  café
COLUMNS
    x         profit    1.5            labour    1
    x         demand    2
    y         profit    -2.5e-1        café      1
RHS
    rhs       labour    4              demand    1
    rhs       profit    -7             café      2
RANGES
    range     labour    2.5
BOUNDS
 UP bound     x         4
 MI bound     y
QUADOBJ
    x         x         -2
    x         y         1
    y         y         -4
ENDATA
`;

export const JSON_PROBLEM = JSON.stringify(MPS_PROBLEM, null, 1);

export const TASK_DATA = {
  var: {
    name: ['a', 'b', 'c', 'd', 'é'],
    bk: ['fr', 'lo', 'up', 'ra', 'fx'],
    bl: [5, 1, 5, 3, 6],
    bu: [5, 0, 2, 4, 6],
    type: ['cont', 'cont', 'cont', 'cont', 'cont'],
  },
  con: { name: [''], bk: ['up'], bl: [-1e30], bu: [8] },
  objective: { sense: 'max', name: '', c: { subj: [4, 0], val: [2, -1] }, cfix: 0.5 },
  A: { subi: [0, 0], subj: [1, 2], val: [1, 3] },
  AFE: { numafe: 3, F: { subi: [0, 1], subj: [3, 4], val: [2, 5] }, g: { subi: [2], val: [1] } },
  domains: { name: ['', ''], type: [['pexp'], ['ppow', 3, [1, 4]]] },
  ACC: {
    name: ['risk', ''],
    domain: [1, 0],
    afeidx: [
      [1, 2, 0],
      [0, 0, 2],
    ],
    b: [[], [1, 2, 3]],
  },
};

export function jtask(changes: object = {}): string {
  return JSON.stringify({ 'Task/name': 'sample', 'Task/data': { ...TASK_DATA, ...changes } }, null, 1);
}

export const LP = String.raw`\ Every section.
Maximize
 profit: 1.5 x - 2.5e-1 café + [ - 2 x ^ 2 + 2 x * café ] / 2
   + 7
Subject To
 labour: x + 2 café <= 4
 demand: -1 <= x - z <= 3
 disc: z + [ x^2 + 3 x * z + 4 z^2 ] <= 9
 x + 1 = 2
Bounds
 x <= 4
 -inf <= café <= 5
 z free
General
 x
Binary
 b
End
`;

export const PTF = String.raw`Task sample
    # Every section.
Objective gain
    Maximize + 1.5 x - 2.5e-1 'caf\xc3\xa9'
        + 7
Constraints
    labour [-inf;4] + x + 2 café
    @c1 [3] + x - @x2 + 1
    risk [PPOW(3;1,4)]
        @ac0: + 2 x
            + 1
        @ac1: + 5
        @ac2: - @x2
Variables
    x [0;+inf]
    café
    @x2 [-1;2.5]
Integers
    x
`;

export const MOF_DATA = {
  name: 'sample',
  version: { major: 1, minor: 7 },
  variables: [{ name: 'x' }, { name: 'é', primal_start: 1 }, { name: 'z' }],
  objective: {
    sense: 'max',
    function: { type: 'ScalarAffineFunction', terms: [{ coefficient: 1.5, variable: 'x' }], constant: 7 },
  },
  constraints: [
    { function: { type: 'Variable', name: 'x' }, set: { type: 'GreaterThan', lower: -2 } },
    { function: { type: 'Variable', name: 'x' }, set: { type: 'LessThan', upper: 4 } },
    { function: { type: 'Variable', name: 'z' }, set: { type: 'ZeroOne' } },
    {
      name: 'disc',
      function: {
        type: 'ScalarQuadraticFunction',
        affine_terms: [{ coefficient: 2, variable: 'z' }],
        quadratic_terms: [
          { coefficient: 2, variable_1: 'x', variable_2: 'x' },
          { coefficient: 1, variable_1: 'x', variable_2: 'é' },
        ],
        constant: 1,
      },
      set: { type: 'LessThan', upper: 10 },
    },
    {
      name: 'growth',
      function: {
        type: 'VectorAffineFunction',
        terms: [
          { output_index: 1, scalar_term: { coefficient: 3, variable: 'x' } },
          { output_index: 3, scalar_term: { coefficient: 1, variable: 'é' } },
        ],
        constants: [0, 1, 5],
      },
      set: { type: 'ExponentialCone' },
    },
  ],
};

const MOF = JSON.stringify(MOF_DATA, null, 1);

export const SAMPLES = { CBF, MPS, LP, PTF, MOF, JSON: JSON_PROBLEM, jtask: jtask() };

/** `text` with one passage replaced, and the line on which the replacement ends. */
export function edited(text: string, passage: string, replacement: string): { text: string; line: number } {
  const start = text.indexOf(passage);
  if (start < 0) throw new Error(`the sample has no ${JSON.stringify(passage)}`);
  const head = text.slice(0, start) + replacement;
  return { text: head + text.slice(start + passage.length), line: head.trimEnd().split('\n').length };
}
