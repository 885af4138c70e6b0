import type { Config } from '@coneyard/runtime';
import { Global, Module } from '@nestjs/common';
import { CONFIG } from '../tokens.js';
import { WebhookSender } from './sender.js';
import { WebhookTargets } from './targets.js';
import { WebhooksController } from './webhooks.controller.js';
import { WebhooksService } from './webhooks.service.js';

const targets = {
  provide: WebhookTargets,
  inject: [CONFIG],
  useFactory: ({ webhookAllow }: Config) => new WebhookTargets(webhookAllow),
};

@Global()
@Module({
  controllers: [WebhooksController],
  providers: [targets, WebhookSender, WebhooksService],
  exports: [WebhooksService],
})
export class WebhooksModule {}
