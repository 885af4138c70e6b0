import type { Config } from '@coneyard/runtime';
import { DEFAULT_PROJECT, hashKey, Store, type KeyInfo } from '@coneyard/store';
import { Inject, Injectable } from '@nestjs/common';
import type { FastifyRequest } from 'fastify';
import { HttpProblem } from '../http/problem.js';
import { checkQuery, type Caller } from '../http/route.js';
import { CONFIG } from '../tokens.js';
import { refuseStrangers } from './origin.js';
import { RateLimit } from './rate-limit.js';

/** A revocation is announced at once. This bounds the delay if the announcement is lost. */
const KEY_TRUST_MS = 5000;

/** Decides on each request from its headers, before any of its body is read. */
@Injectable()
export class Gate {
  private readonly rate: RateLimit;
  private trusted = new Map<string, { key: KeyInfo; until: number }>();

  constructor(
    @Inject(CONFIG) private readonly config: Config,
    private readonly store: Store,
  ) {
    this.rate = new RateLimit(config.maxRequestsPerSecond);
  }

  async admit(request: FastifyRequest): Promise<void> {
    refuseStrangers(this.config.auth, request.headers);
    const { rules } = request.routeOptions.config;
    if (!rules || rules.access === 'public') return;

    request.caller = await this.identify(request);
    if (rules.access === 'write' && request.caller.readOnly)
      throw new HttpProblem(403, 'this key is read-only');
    checkQuery(request, rules);
  }

  forgetKeys(): void {
    this.trusted = new Map();
  }

  private async identify({ headers, ip }: FastifyRequest): Promise<Caller> {
    if (this.config.auth !== 'keys') {
      this.rate.count(ip);
      return { project: DEFAULT_PROJECT, readOnly: false };
    }
    const secret = /^Bearer +(\S+)$/i.exec(headers.authorization ?? '')?.[1];
    if (!secret) throw new HttpProblem(401, 'an API key is needed, as "Authorization: Bearer KEY"');

    const hash = hashKey(secret);
    // A look-up that a revocation overtakes is kept only in the map that was thrown away.
    const { trusted } = this;
    let entry = trusted.get(hash);
    // Guesses are counted by address, so they neither load Postgres nor use up a real key's allowance.
    this.rate.count(entry ? hash : ip);
    if (!entry || entry.until < performance.now()) {
      const key = await this.store.keys.findValid(hash);
      if (!key) throw new HttpProblem(401, 'the API key is wrong or has been revoked');
      trusted.set(hash, (entry = { key, until: performance.now() + KEY_TRUST_MS }));
    }
    return entry.key;
  }
}
