import {
  DELIVERY_STATES,
  deliverySchema,
  pageOf,
  webhookSecretSchema,
  type Delivery,
  type Page,
  type WebhookSecret,
} from '@coneyard/models';
import { Controller, Query } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import { z } from 'zod';
import { listQuery } from '../http/query.js';
import { Project, Route } from '../http/route.js';
import { WebhooksService } from './webhooks.service.js';

const deliveriesQuery = z.object({
  scheduleId: z.uuid().optional(),
  jobId: z.uuid().optional(),
  sweepId: z.uuid().optional(),
  state: z.enum(DELIVERY_STATES).optional(),
  cursor: z
    .string()
    .regex(/^\d{1,18}$/, 'expected the nextCursor of an earlier page')
    .optional(),
  limit: listQuery.shape.limit,
});
type DeliveriesQuery = z.infer<typeof deliveriesQuery>;

@ApiTags('webhooks')
@Controller('v1')
export class WebhooksController {
  constructor(private readonly webhooks: WebhooksService) {}

  @Route('GET', 'deliveries', {
    id: 'listDeliveries',
    summary: 'List the webhooks that were sent or are waiting, newest first',
    query: deliveriesQuery,
    reply: pageOf(deliverySchema),
  })
  deliveries(
    @Project() project: string,
    @Query() { jobId, sweepId, ...filter }: DeliveriesQuery,
  ): Promise<Page<Delivery>> {
    return this.webhooks.deliveries(project, { ...filter, workId: jobId ?? sweepId });
  }

  @Route('POST', 'webhook-secret', {
    id: 'getWebhookSecret',
    summary: "Get the secret that signs the project's webhooks",
    description:
      'It is made at the first call. Whoever has it can forge a webhook, so a read-only key is refused.',
    reply: webhookSecretSchema,
  })
  secret(@Project() project: string): Promise<WebhookSecret> {
    return this.webhooks.secret(project);
  }

  @Route('POST', 'webhook-secret/rotate', {
    id: 'rotateWebhookSecret',
    summary: 'Replace the secret',
    description: 'For 24 hours, webhooks carry a signature by the old secret as well.',
    reply: webhookSecretSchema,
  })
  rotateSecret(@Project() project: string): Promise<WebhookSecret> {
    return this.webhooks.rotateSecret(project);
  }
}
