export {
  assetFigures,
  checkPortfolio,
  parsePortfolio,
  planPortfolio,
  portfolioProblem,
  portfolioSize,
} from './build.js';
export { exampleFrontier, examplePrices } from './example.js';
export { attachInputs } from './inputs/attach.js';
export { Datasets, isCash, type Values } from './inputs/values.js';
export { PortfolioSolver, solvePortfolio } from './solve-portfolio.js';
