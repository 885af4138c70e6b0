// The numbers that steer the interior-point method, each with its reason. They refer to the equilibrated data.

/** How boldly the method moves. The straighter the cones, the further from the central path it can afford to be. */
export interface Pace {
  /** The centring parameter is (1 - the predictor's step) to this power... */
  centringPower: number;
  /** ...but a larger one than this only delays. */
  mostCentring: number;
  /** The factor on the corrector's second-order term. Along a curved boundary, the term itself falls a little short. */
  secondOrderWeight: number;
  /** A step stops short of the boundary by this share far from a solution... */
  widestMargin: number;
  /** ...and by this share near one. */
  narrowestMargin: number;
  /** The side that could go further than the other takes this share of its lead: on a curve, all of it spoils the centring. */
  leadShare: number;
}

export const PACE: Record<'linear' | 'curved' | 'cautious', Pace> = {
  linear: {
    centringPower: 3,
    mostCentring: 0.1,
    secondOrderWeight: 1,
    widestMargin: 0.03,
    narrowestMargin: 1e-5,
    leadShare: 1,
  },
  curved: {
    centringPower: 2,
    mostCentring: 0.2,
    secondOrderWeight: 1.15,
    widestMargin: 0.1,
    narrowestMargin: 1e-5,
    leadShare: 0.5,
  },
  /** For semidefinite cones, and for a start in local units, which follows a failure. */
  cautious: {
    centringPower: 3,
    mostCentring: 0.3,
    secondOrderWeight: 1,
    widestMargin: 0.1,
    narrowestMargin: 1e-3,
    leadShare: 0,
  },
};

export const STEP = {
  /** A step that only centres overshoots; halfway to the boundary is nearer the mark. */
  centringMargin: 0.5,
  /** Nonsymmetric cones keep their products above this share of mu: their scaling fails further out. */
  neighbourhood: 1e-3,
  backtracking: 0.85,
  shortest: 1e-7,
  /** Steps are measured this far, so that a full one can be told from one that just reaches the boundary. */
  farthest: 1.2,
};

export const CORRECTOR = {
  /** Below this step the second-order term is doing harm... */
  blockedStep: 0.1,
  /** ...and the direction is found again with this centring parameter. */
  blockedCentring: 0.5,
  /** A solve costs about as much per row as this many entries of the factor. */
  rowCost: 15,
  /** One more round of correction pays at each of these ratios of a factorisation's cost to a solve's. */
  costRatios: [4, 40],
  /** However cheap the factor, a step shorter than this gets one round. */
  shortStep: 0.3,
  /** A step this long gets no further correction. */
  longStep: 0.95,
  /** A round aims at a step of `aspirationFactor` times the present one, plus `aspirationGain`. */
  aspirationFactor: 1.5,
  aspirationGain: 0.3,
  /** Another round follows only one that gained this share of what it aimed at. */
  worthwhileGain: 0.1,
  /** Gondzio's corrector aims at products within this factor of the target. */
  productRange: 3,
};

export const REGULARISATION = {
  /** The diagonal is shifted by this share of the least pivot that the cones would give... */
  pivotShare: 1e-3,
  /** ...within these limits. */
  leastShift: 1e-12,
  mostShift: 1e-8,
  /** The factors on the shift that are tried after an inaccurate direction... */
  changes: [1e2, 1e-2, 1e4],
  /** ...as long as the shift stays within this factor of the usual one. */
  range: 1e6,
  /** After this many searches that found no accurate direction, only a worthless one starts another. */
  fruitlessSearches: 2,
  /** The factor on the shift with which a stalled solve starts again. */
  fallbackFactor: 100,
};

export const REFINEMENT = {
  /** A direction may miss its equations by this share of the residual that it aims to leave: its allowance. */
  allowedShare: 0.3,
  /** No step removes more than all but this share of a residual. */
  leastRemainder: 0.01,
  /** No step is taken along the predictor, so it may miss by this many times as much. */
  predictorSlack: 1000,
  /** A residual this far below mu holds nothing up. */
  harmlessShare: 1e-2,
  /** A residual below this share of its terms is too small to matter to any tolerance. */
  smallBesideTerms: 1e-10,
  rounding: 1e-15,
  /** After a direction that misses by less than this share of its allowance, the next is taken on trust. */
  trustedExcess: 1e-2,
  mostCorrections: 6,
  /** A correction that leaves more than this share of the squared error has met the limit of the factor. */
  stagnation: 0.9,
  /** A direction that misses by more than this multiple of its allowance calls for other pivots... */
  tolerableExcess: 10,
  /** ...and by more than this, it is worthless. */
  worthlessExcess: 1e5,
};

export const TERMINATION = {
  /** An iteration makes progress if it brings some error below this share of the least so far. */
  progress: 0.9,
  /** This many iterations without progress are a stall. */
  patience: 8,
  /** Once mu has fallen as far as is of use, this many without brisk progress are. */
  patienceAtRounding: 5,
  /** Residuals that shift the objective by this multiple of the complementarity are stuck at rounding. */
  stuckShare: 1e3,
  /** A fall in mu alone is progress down to here. */
  leastMu: 1e-14,
  /** In local units it is so down to here: a solution of size 1e20 needs mu to pass 1e-40. */
  leastLocalMu: 1e-60,
  /** No part of a problem is sought below this: it would be 1e-16 of the whole in both its size and its cost. */
  leastRelativeMu: 1e-40,
  /** An answer is coarse if its strict error is this multiple of the tolerance... */
  coarse: 30,
  /** ...and then this many steps without gain are allowed. */
  coarsePatience: 3,
  /** An optimum is not claimed if some row misses by this share of its terms, however small they are. */
  mostStrictResidual: 1e-4,
  /** An optimum that misses a bound or a cost by this many tolerances of it passes only through terms that cancel. */
  swamped: 1e3,
  /** An objective that is this multiple of the gap is not zero. */
  clearOfZero: 30,
  /** Once the tolerance is met, further digits are sought only while each iteration leaves this share. */
  briskProgress: 0.5,
  /** Along a curved cone x is known only to the square root of the gap, so one more digit of it is sought. */
  curvedShare: 1e-2,
  /** The error that the option `polish` seeks, and the centring steps that follow. */
  polishedError: 1e-13,
  centringSteps: 3,
  /** A residual that will not go away may hide an optimum far off, so its effect on the objective counts this often. */
  stuckDrift: 10,
  /** An objective keeps all its digits down to this share of the scaled objective's size... */
  smallestObjective: 1e-6,
  /** ...but one a little below 1 may lose this factor, which is the common absolute test. */
  smallObjectiveSlack: 100,
};

export const ACTIVE_SET = {
  /** The exact optimum of a linear program is first sought at this error... */
  firstTry: 1e-5,
  /** ...or at this one with a quadratic objective, whose active set shows sooner... */
  firstQuadraticTry: 1e-4,
  /** ...again whenever mu has fallen to this share... */
  progress: 1e-2,
  /** ...and at most this often. Each try takes a factorisation for each of its guesses. */
  mostTries: 8,
  mostGuesses: 3,
  /** Once the tolerance is met, only this many more tries are made. */
  lastTries: 2,
  /** A guess whose equations leave this relative residual is too wrong to be mended. */
  contradictory: 1e-4,
  /** After a warm start's old active set has failed, this many warm starts do not try theirs. */
  warmPause: 3,
  /** With only equations there is no iterate to stay near, so the diagonal is shifted by no more than this. */
  shiftOfEquations: 1e-11,
  /** An active row's weight is divided by this, and an inactive row's multiplied. */
  stiffness: 1e8,
  /** Refinement ends at this relative residual, or when a round leaves more than this share of it. */
  exact: 1e-14,
  briskRefinement: 0.2,
  mostRefinements: 6,
  /** The largest relative residual of an optimum that counts as exact. */
  acceptable: 1e-11,
  /** An entry below this share of its value at the interior point has vanished. */
  vanished: 1e-5,
  /** With other cones, the projection is saved if moving onto the bounds leaves this share of the tolerance. */
  unprojectedShare: 0.1,
};

export const NO_INTERIOR = {
  /** An optimum with such multipliers is claimed if its residuals, times them, are below this share of the objective. */
  mostDrift: 1e-4,
  /** The multipliers must be this many times the data. */
  leastMultiplier: 1e3,
  /** The dual residual may cause this share of the drift. */
  dualShare: 0.05,
  /** Closing the gap may multiply the primal error by this. */
  mostGrowth: 100,
  /** Of the secant method that closes it. */
  firstStep: 0.1,
  secantSteps: 4,
};

export const CERTIFICATE = {
  /** A ray is examined once the iterate is this near to being one... */
  promising: 1e-3,
  /** ...and again whenever that distance has fallen to this share. */
  progress: 0.2,
  /** An optimum with a large objective comes near too, but then kappa is below this share of what the ray shows... */
  leastKappaShare: 1e-2,
  /** ...and such an iterate must be this near. */
  unmistakable: 1e-7,
  /** Entries on their way to zero are cut off; each of these shares of the largest entry is tried. */
  cutoffs: [1e-6, 1e-10, 1e-14, 0],
  /** A ray counts as exact if this relative change in the data, which is about their rounding, would make it so. */
  exact: 1e-14,
  /** The contradiction that a ray shows must be this many times its error, or rounding. */
  margin: 100,
  mostProjections: 6,
  /** Projecting goes on while each round leaves less than this share of the residual. */
  briskProjection: 0.1,
};

export const START = {
  /** A warm start moves into the cones by this share of how far the old solution misses the new equations... */
  pullShare: 0.05,
  /** ...within these limits: less leaves no room to change the active set, and more forgets the solution. */
  leastPull: 1e-7,
  mostPull: 0.1,
  /** A warm start that needs more iterations than this is doing no better than a cold one. */
  warmIterations: 30,
};
