import { occasionalWarning, type Logger } from '@coneyard/runtime';
import { storable, Store, type StoredDelivery, type TryResult } from '@coneyard/store';
import { Inject, Injectable } from '@nestjs/common';
import { ApiMetrics } from '../monitoring/metrics.js';
import { LOGGER } from '../tokens.js';
import { withText } from './event-text.js';
import { postSigned } from './post.js';
import { TargetRefusedError, WebhookTargets } from './targets.js';

/** After each failed try. They add up to about 18 hours. */
const PAUSES_SECONDS = [2, 5, 15, 60, 300, 1800, 7200, 18_000, 36_000];
const TIMEOUT_SECONDS = 10;
const LEASE_SECONDS = 3 * TIMEOUT_SECONDS;
const POLL_SECONDS = 1;
const AT_ONCE_PER_PROJECT = 8;
const KEPT_DAYS = 30;
/** With this status a receiver says that it wants no more tries. */
const GONE = 410;

/** Sends due webhooks. Each project has a lane of its own, so a slow receiver holds up no other project. */
@Injectable()
export class WebhookSender {
  private readonly lanes = new Set<string>();
  private readonly warn: (error: unknown) => void;

  constructor(
    @Inject(LOGGER) private readonly logger: Logger,
    private readonly store: Store,
    private readonly targets: WebhookTargets,
    private readonly metrics: ApiMetrics,
  ) {
    this.warn = occasionalWarning(logger, 'webhooks could not be sent and will be tried again');
  }

  start(): void {
    const { store } = this;
    store.startChore({
      name: 'webhooks',
      everySeconds: POLL_SECONDS,
      run: (stopping) => this.openLanes(stopping),
    });
    store.startChore({
      name: 'webhook retention',
      everySeconds: 3600,
      run: () => store.deliveries.deleteOlderThan(KEPT_DAYS),
    });
  }

  private async openLanes(stopping: AbortSignal): Promise<void> {
    for (const project of await this.store.deliveries.projectsWithDue(await this.store.firing.now())) {
      if (this.lanes.has(project)) continue;
      this.lanes.add(project);
      void this.sendAllDue(project, stopping)
        .catch(this.warn)
        .finally(() => this.lanes.delete(project));
    }
  }

  private async sendAllDue(project: string, stopping: AbortSignal): Promise<void> {
    const { deliveries, webhookSecrets, firing } = this.store;
    while (!stopping.aborted) {
      const claimed = await deliveries.claim(project, AT_ONCE_PER_PROJECT, LEASE_SECONDS);
      if (claimed.length === 0) return;
      const secrets = await webhookSecrets.inForce(project);
      const sendOne = async (delivery: StoredDelivery): Promise<void> => {
        const result = await this.tryOnce(delivery, secrets);
        await deliveries.record(delivery, result, await firing.now());
        this.metrics.webhookTries.inc({ result: result.state === 'pending' ? 'retried' : result.state });
        // Not the URL, which often holds a secret.
        const fields = { project, deliveryId: delivery.id, error: result.error };
        if (result.state === 'failed') this.logger.warn(fields, 'a webhook was given up');
      };
      await Promise.all(claimed.map(sendOne));
    }
  }

  private async tryOnce({ id, url, event, tries }: StoredDelivery, secrets: string[]): Promise<TryResult> {
    const failure = (error: string, responseStatus: number | null, isFinal: boolean): TryResult => {
      const pauseSeconds = isFinal ? undefined : PAUSES_SECONDS[tries - 1];
      return {
        state: pauseSeconds ? 'pending' : 'failed',
        responseStatus,
        error: storable(error),
        pauseSeconds,
      };
    };
    const timeout = AbortSignal.timeout(1000 * TIMEOUT_SECONDS);
    try {
      const target = new URL(url);
      const message = { id, body: JSON.stringify(withText(event)), secrets };
      const status = await postSigned(target, await this.targets.addressesOf(target), message, timeout);
      if (status >= 200 && status < 300) return { state: 'delivered', responseStatus: status, error: null };
      const remark = status >= 300 && status < 400 ? ', and redirects are not followed' : '';
      return failure(`the receiver answered ${status}${remark}`, status, status === GONE);
    } catch (error) {
      const { message, code } = error as NodeJS.ErrnoException;
      const reason = timeout.aborted ? `no answer within ${TIMEOUT_SECONDS} seconds` : message || `${code}`;
      return failure(reason, null, error instanceof TargetRefusedError);
    }
  }
}
