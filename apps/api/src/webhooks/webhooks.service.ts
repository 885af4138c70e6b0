import { InputError, type Delivery, type Notify, type Page, type WebhookSecret } from '@coneyard/models';
import { succeedsWithin } from '@coneyard/runtime';
import { Store, type DeliveryFilter } from '@coneyard/store';
import { Injectable } from '@nestjs/common';
import { withText } from './event-text.js';
import { TargetRefusedError, WebhookTargets } from './targets.js';

const LOOKUP_MS = 1000;

@Injectable()
export class WebhooksService {
  constructor(
    private readonly store: Store,
    private readonly targets: WebhookTargets,
  ) {}

  /** Refuses now what would be refused in the night. A name that does not resolve yet is accepted. */
  async checkTarget(notify: Notify | null | undefined): Promise<void> {
    if (!notify) return;
    let refusal: TargetRefusedError | undefined;
    const lookup = this.targets.addressesOf(new URL(notify.url)).catch((error) => {
      if (error instanceof TargetRefusedError) refusal = error;
    });
    await succeedsWithin(LOOKUP_MS, lookup);
    if (refusal) throw new InputError(refusal.message, { field: 'notify.url' });
  }

  async deliveries(project: string, filter: DeliveryFilter): Promise<Page<Delivery>> {
    const { items, nextCursor } = await this.store.deliveries.list(project, filter);
    return { items: items.map((item) => ({ ...item, event: withText(item.event) })), nextCursor };
  }

  async secret(project: string): Promise<WebhookSecret> {
    const [secret] = await this.store.webhookSecrets.inForce(project);
    return { secret };
  }

  async rotateSecret(project: string): Promise<WebhookSecret> {
    return { secret: await this.store.webhookSecrets.rotate(project) };
  }
}
