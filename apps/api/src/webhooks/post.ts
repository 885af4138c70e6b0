import type { LookupAddress } from 'node:dns';
import { request as httpRequest } from 'node:http';
import { request as httpsRequest } from 'node:https';
import type { LookupFunction } from 'node:net';
import { VERSION } from '@coneyard/runtime';
import { Webhook } from 'standardwebhooks';

export interface Message {
  id: string;
  body: string;
  secrets: string[];
}

/** Posts a message signed as Standard Webhooks specifies, and gives the answer's status. No redirect is followed. */
export function postSigned(
  url: URL,
  addresses: LookupAddress[],
  { id, body, secrets }: Message,
  signal: AbortSignal,
): Promise<number> {
  const now = new Date();
  const headers = {
    'content-type': 'application/json',
    'content-length': Buffer.byteLength(body),
    'user-agent': `Coneyard/${VERSION}`,
    'webhook-id': id,
    'webhook-timestamp': Math.floor(now.getTime() / 1000),
    'webhook-signature': secrets.map((secret) => new Webhook(secret).sign(id, now, body)).join(' '),
  };
  // The addresses that were checked, and not those of a second look-up.
  const lookup: LookupFunction = (_host, { all }, answer) =>
    all ? answer(null, addresses) : answer(null, addresses[0].address, addresses[0].family);
  const request = url.protocol === 'https:' ? httpsRequest : httpRequest;
  return new Promise((resolve, reject) => {
    request(url, { method: 'POST', headers, lookup, signal, agent: false }, (response) => {
      resolve(response.statusCode ?? 0);
      response.destroy();
    })
      .on('error', reject)
      .end(body);
  });
}
