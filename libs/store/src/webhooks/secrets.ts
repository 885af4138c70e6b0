import { randomBytes } from 'node:crypto';
import type { Database } from '../postgres/database.js';

/** A replaced secret goes on signing for this long, so that receivers can be changed without a gap. */
const OVERLAP_MS = 24 * 3_600_000;

const newSecret = (): string => `whsec_${randomBytes(32).toString('base64')}`;

/** The secret with which each project's webhooks are signed. */
export class WebhookSecrets {
  constructor(private readonly db: Database) {}

  /** The newest first. The project gets its secret when it is first needed. */
  async inForce(projectId: string): Promise<string[]> {
    const { webhookSecret } = this.db;
    let row = await webhookSecret.findUnique({ where: { projectId } });
    if (!row) {
      await webhookSecret.createMany({ data: { projectId, secret: newSecret() }, skipDuplicates: true });
      row = await webhookSecret.findUniqueOrThrow({ where: { projectId } });
    }
    const { secret, previous, rotatedAt } = row;
    return previous && Date.now() < rotatedAt.getTime() + OVERLAP_MS ? [secret, previous] : [secret];
  }

  async rotate(projectId: string): Promise<string> {
    const [previous] = await this.inForce(projectId);
    const data = { secret: newSecret(), previous, rotatedAt: new Date() };
    return (await this.db.webhookSecret.update({ where: { projectId }, data })).secret;
  }
}
