export {
  assetFigures,
  checkPortfolio,
  parsePortfolio,
  planPortfolio,
  portfolioProblem,
  portfolioSize,
} from './build.js';
export { exampleFrontier, examplePrices } from './example.js';
export { attachInputs, type PortfolioPlan } from './inputs/attach.js';
export { withCells, withoutCells } from './inputs/history.js';
export { Datasets, isCash, type Values } from './inputs/values.js';
export { PortfolioSolver, solvePortfolio } from './solve-portfolio.js';
