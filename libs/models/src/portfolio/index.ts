export { buildPortfolio, optionsForPortfolio, parsePortfolio, planPortfolio } from './build.js';
export type { BuiltPortfolio } from './build.js';
export type * from './portfolio.js';
export { portfolioResultSchema, portfolioSchema } from './schema.js';
export { datasetOf, type DatasetContent, type DatasetWindow } from './window.js';
export { exampleFrontier, examplePrices } from './example.js';
