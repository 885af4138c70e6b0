import { parseWith, type Problem } from '@coneyard/models';
import { z } from 'zod';
import type { ReadSettings } from '../common/read-settings.js';
import { taskDataSchema } from './task-data.js';
import { problemOfTask } from './task-problem.js';

const jtaskSchema = z.object({ 'Task/name': z.string().nullish(), 'Task/data': taskDataSchema });

export function isJtask(document: unknown): boolean {
  return !Array.isArray(document) && Object.keys(document ?? {}).some((key) => key.startsWith('Task/'));
}

export function readJtask(document: unknown, settings: ReadSettings): Problem {
  const { 'Task/name': name, 'Task/data': data } = parseWith(jtaskSchema, document);
  return problemOfTask(name ?? '', data, settings);
}
