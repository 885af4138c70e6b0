export { CSV_TYPE } from './csv-line.js';
export * from './table.js';
export * from './options.js';
export { parseTable } from './parse-table.js';
export { readPoints } from './read-points.js';
export { readTable } from './read-table.js';
