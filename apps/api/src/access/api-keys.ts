import type { Config } from '@coneyard/runtime';
import { DEFAULT_PROJECT, hashKey, Store, type KeyInfo } from '@coneyard/store';
import { Inject, Injectable } from '@nestjs/common';
import { RateLimiterMemory } from 'rate-limiter-flexible';
import { HttpProblem } from '../http/problem.js';
import type { Caller } from '../http/route.js';
import { CONFIG } from '../tokens.js';

/** A revocation is announced at once. This bounds the delay if the announcement is lost. */
const KEY_TRUST_MS = 5000;

/** Finds who holds a key, and counts each caller's requests against the rate limit. */
@Injectable()
export class ApiKeys {
  private readonly limiter: RateLimiterMemory;
  private trusted = new Map<string, { key: KeyInfo; until: number }>();

  constructor(
    @Inject(CONFIG) private readonly config: Config,
    private readonly store: Store,
  ) {
    this.limiter = new RateLimiterMemory({ points: config.maxRequestsPerSecond, duration: 1 });
  }

  /** Gives nothing if a key is needed and none was sent. */
  async identify(secret: string | undefined, address: string): Promise<Caller | undefined> {
    if (this.config.auth !== 'keys') {
      await this.count(address);
      return { project: DEFAULT_PROJECT, readOnly: false };
    }
    if (!secret) return undefined;

    const hash = hashKey(secret);
    // A look-up that a revocation overtakes is kept only in the map that was thrown away.
    const { trusted } = this;
    let entry = trusted.get(hash);
    // Guesses are counted by address, so they neither load Postgres nor use up a real key's allowance.
    await this.count(entry ? hash : address);
    if (!entry || entry.until < performance.now()) {
      const key = await this.store.keys.findValid(hash);
      if (!key) throw new HttpProblem(401, 'the API key is wrong or has been revoked');
      trusted.set(hash, (entry = { key, until: performance.now() + KEY_TRUST_MS }));
    }
    return entry.key;
  }

  forgetAll(): void {
    this.trusted = new Map();
  }

  private async count(caller: string): Promise<void> {
    await this.limiter.consume(caller).catch(() => {
      throw new HttpProblem(429, `over the limit of ${this.config.maxRequestsPerSecond} requests a second`, {
        limit: 'maxRequestsPerSecond',
        retryAfterSeconds: 1,
      });
    });
  }
}
