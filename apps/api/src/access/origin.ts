import type { IncomingHttpHeaders } from 'node:http';
import { quote, type AuthMode } from '@coneyard/models';
import { isLoopback } from '@coneyard/runtime';
import { HttpProblem } from '../http/problem.js';

const parseUrl = (text: string) => (URL.canParse(text) ? new URL(text) : undefined);

/**
 * Without keys, any web page that the user visits could call the API. It is known by its Origin or, if it has
 * pointed a name of its own at this machine, by the Host.
 */
export function refuseStrangers(auth: AuthMode, headers: IncomingHttpHeaders): void {
  if (auth === 'keys') return;
  const { host = '', origin } = headers;
  if (auth === 'loopback' && !isLoopback(host.replace(/:\d+$/, ''))) {
    throw new HttpProblem(403, `the Host ${quote(host)} is refused: without keys, only localhost is served`);
  }
  // A proxy may have rewritten the Host, but only the browser can set Sec-Fetch-Site.
  if (origin === undefined || headers['sec-fetch-site'] === 'same-origin') return;
  if (parseUrl(origin)?.host !== host.toLowerCase()) {
    throw new HttpProblem(
      403,
      `the Origin ${quote(origin)} is refused: without keys, other sites are not served`,
    );
  }
}
