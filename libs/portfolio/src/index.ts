export {
  buildPortfolio,
  checkPortfolio,
  optionsForPortfolio,
  parsePortfolio,
  planPortfolio,
  portfolioBuilder,
  type BuiltPortfolio,
} from './build.js';
export { exampleFrontier, examplePrices } from './example.js';
export { solvePortfolio } from './solve-portfolio.js';
export { datasetOf, inlineDataset } from './window.js';
