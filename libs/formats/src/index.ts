export { readProblem, readProblemDocument, readProblemOrJson } from './read-problem.js';
export { CSV_TYPE, csvHeader, csvLine, type Cell } from './table/csv-line.js';
export { parseDatasetTable } from './table/parse-dataset-table.js';
export { readPoints } from './table/read-points.js';
export { readTable } from './table/read-table.js';
export { tableToCsv } from './table/write-table.js';
export { readText } from './text/decode.js';
export { looksLikeJson, parseJson } from './text/json.js';
export { writeProblem } from './write-problem.js';
