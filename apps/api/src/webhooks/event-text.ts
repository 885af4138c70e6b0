import type { Status, WebhookEvent } from '@coneyard/models';
import type { Ending } from '@coneyard/store';

const STATUS_WORDS: Record<Status, string> = {
  optimal: 'optimal',
  prim_infeas_cer: 'infeasible',
  dual_infeas_cer: 'unbounded',
  unknown: 'unknown',
};

const OUTCOME_WORDS: Record<WebhookEvent['outcome'], string> = {
  solved: 'is solved',
  partial: 'is only partly solved',
  unsolved: 'is unsolved',
  failed: 'failed',
};

/** Chat tools read <...> and [...] as links or calls, and @ as a mention. A user's text must stay text. */
function inert(text: string): string {
  const lookalikes: Record<string, string> = { '<': '‹', '>': '›', '[': '［', ']': '］', '@': '＠' };
  return text.replace(/[<>[\]@]/g, (mark) => lookalikes[mark]).replace(/[\p{Cc}\s]+/gu, ' ');
}

function subjectOf({ schedule, dueAt, name, jobId, sweepId }: Ending): string {
  if (schedule) return `the run of "${schedule}" due ${dueAt?.slice(0, 16).replace('T', ' ')} UTC`;
  return `${jobId ? 'job' : 'sweep'} ${name ? `"${name}"` : (jobId ?? sweepId)}`;
}

function detailOf({ reason, status, termination, primalObjective, progress, statuses = {} }: Ending): string {
  if (reason) return reason;
  if (status === 'optimal') return `objective ${Number(primalObjective?.toPrecision(8))}`;
  if (status) return status === 'unknown' ? `${termination}`.replaceAll('_', ' ') : STATUS_WORDS[status];
  if (!progress) return '';
  const others = Object.entries(statuses)
    .filter(([kind]) => kind !== 'optimal')
    .map(([kind, count]) => `${count} ${STATUS_WORDS[kind as Status]}`);
  if (progress.failed > 0) others.push(`${progress.failed} failed`);
  return [`${statuses.optimal ?? 0} of ${progress.total} points optimal`, ...others].join(', ');
}

/** Adds the line that chat tools show. */
export function withText(ending: Ending): WebhookEvent {
  const { state, outcome } = ending;
  const verdict = state === 'completed' || state === 'failed' ? OUTCOME_WORDS[outcome] : `was ${state}`;
  const sentence = [`${subjectOf(ending)} ${verdict}`, detailOf(ending)].filter(Boolean).join(': ');
  return { text: inert(`Coneyard: ${sentence}`), ...ending };
}
