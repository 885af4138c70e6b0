import { resolveLimits, type Limits } from '@coneyard/models';

export interface ReadOptions {
  /** Drop integrality instead of refusing the file. */
  relax?: boolean;
  limits?: Partial<Limits>;
}

/** ReadOptions with the defaults filled in. */
export interface ReadSettings {
  relax: boolean;
  limits: Limits;
}

export function resolveReadOptions({ relax = false, limits }: ReadOptions): ReadSettings {
  return { relax, limits: resolveLimits(limits) };
}
