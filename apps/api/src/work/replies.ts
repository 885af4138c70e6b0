import { problemSchema, type WritableFormat } from '@coneyard/models';
import type { Content } from '../http/json-schemas.js';
import { JSON_TYPE, TEXT_TYPE } from '../http/send.js';

export const PROBLEM_CONTENT: Content = { 'application/json': problemSchema, 'text/plain': null };

export function mediaTypeOf(format: WritableFormat): string {
  return format === 'cbf' || format === 'ptf' ? TEXT_TYPE : JSON_TYPE;
}
