import { Injectable, type CanActivate, type ExecutionContext } from '@nestjs/common';
import type { FastifyRequest } from 'fastify';
import { HttpProblem } from '../http/problem.js';
import { ApiKeys } from './api-keys.js';

/** Admits a request by its key and its route's `access`, before any of its body is read. */
@Injectable()
export class ApiKeyGuard implements CanActivate {
  constructor(private readonly keys: ApiKeys) {}

  async canActivate(context: ExecutionContext): Promise<boolean> {
    const request = context.switchToHttp().getRequest<FastifyRequest>();
    const { access = 'write', keyHeader } = request.routeOptions.config.rules ?? {};
    if (access === 'public') return true;

    const { headers, ip } = request;
    const secret =
      (keyHeader && headers[keyHeader.toLowerCase()]?.toString()) ||
      /^Bearer +(\S+)$/i.exec(headers.authorization ?? '')?.[1];
    const caller = await this.keys.identify(secret, ip);
    if (!caller) {
      const form = keyHeader ? `${keyHeader}: KEY` : 'Authorization: Bearer KEY';
      throw new HttpProblem(401, `an API key is needed, as "${form}"`);
    }
    if (access === 'write' && caller.readOnly) throw new HttpProblem(403, 'this key is read-only');
    request.caller = caller;
    return true;
  }
}
