import { InputError, quote, type DatasetNeed } from '@coneyard/models';
import type { Store } from '@coneyard/store';
import type { StoredInputs } from '../readers/inputs.js';

/** Fetches the datasets, each in the version that is named or else in its newest. */
export async function fetchDatasets(
  store: Store,
  project: string,
  needs: (Pick<DatasetNeed, 'name' | 'version'> & { field?: string })[],
): Promise<StoredInputs> {
  const inputs: StoredInputs & Required<Pick<StoredInputs, 'datasets'>> = { datasets: [] };
  for (const { name, version, field } of needs) {
    const content = await store.datasets.content(project, name, version);
    if (!content) {
      const which = version === undefined ? '' : ` with a version ${version}`;
      throw new InputError(`there is no dataset ${quote(name)}${which}`, { field });
    }
    if (inputs.datasets.some((known) => known.name === name && known.version === content.version)) continue;
    inputs[`table${inputs.datasets.length}`] = content.table;
    inputs.datasets.push({ name, version: content.version });
  }
  return inputs;
}
