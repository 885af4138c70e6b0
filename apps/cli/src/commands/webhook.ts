import type { Command } from 'commander';
import { integer } from '../arguments.js';
import { choice, clientCommand, lazily } from './client-options.js';

const webhooks = () => import('../remote/webhooks.js');

export function registerWebhook(program: Command): void {
  const group = program.command('webhook').description('see the webhooks that were sent, and their secret');

  clientCommand(group, 'deliveries', 'list webhooks, newest first', [
    'coneyard webhook deliveries --state failed',
    'Those that were given up',
  ])
    .option('--schedule <name>', "only this schedule's")
    .addOption(choice('--state <state>', 'only these', ['pending', 'delivered', 'failed']))
    .option('--limit <count>', 'the most to list', integer(1, 1000), 20)
    .action(lazily(webhooks, 'deliveries'));

  clientCommand(group, 'secret', "print the secret that signs the project's webhooks", [
    'coneyard webhook secret',
    'For a receiver that checks signatures',
  ])
    .option('--rotate', 'replace it; the old one signs as well for 24 hours')
    .action(lazily(webhooks, 'secret'));
}
