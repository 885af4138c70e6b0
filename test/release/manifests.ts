import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { parse, parseAllDocuments } from 'yaml';
import { ROOT } from '../support/index.js';
import { run, tool } from './tools.js';

export const CHART = join(ROOT, 'deploy/helm/coneyard');
export const COMPOSE_FILE = join(ROOT, 'docker-compose.yml');

export function helm(args: string[], values: object = {}): Promise<string> {
  const input = JSON.stringify({ image: { repository: 'example.org/coneyard' }, ...values });
  return run(tool('bin/helm'), [...args, CHART, '--values', '-'], { input });
}

export async function renderChart(values?: object): Promise<any[]> {
  return parseAllDocuments(await helm(['template', 'coneyard'], values)).map((document) => document.toJS());
}

export function findResource(resources: any[], kind: string, component: string): any {
  return resources.find((found) => found.kind === kind && found.metadata.name === `coneyard-${component}`);
}

export function composeServices(): Record<string, any> {
  return parse(readFileSync(COMPOSE_FILE, 'utf8'), { merge: true }).services;
}
