import type { DatasetInfo } from '@coneyard/models';
import { useDatasets } from '../api/lists.js';
import { useValue } from '../forms/form.js';

/** The datasets with a row per date, and those with a row per ticker. */
export function useDatasetsByKind(): { series: DatasetInfo[]; values: DatasetInfo[] } {
  const { data = [] } = useDatasets();
  return {
    series: data.filter(({ kind }) => kind !== 'values'),
    values: data.filter(({ kind }) => kind === 'values'),
  };
}

/** The prices or returns that the portfolio being edited reads. */
export function useChosenDataset(): DatasetInfo | undefined {
  const [name] = useValue(['portfolio', 'data', 'dataset']);
  return useDatasets().data?.find((dataset) => dataset.name === name);
}

export function useTickers(): string[] {
  const [listed] = useValue(['portfolio', 'data', 'assets']);
  const all = useChosenDataset()?.assets ?? [];
  return Array.isArray(listed) ? [...new Set(listed.map(String))] : all;
}
