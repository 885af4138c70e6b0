import { waitQuery } from './query.js';
import { fromRequest } from './route.js';

/** The seconds of `Prefer: wait=SECONDS` (RFC 7240), or 0. A preference that cannot be read is ignored, as it demands. */
export const PreferredWait = fromRequest(({ headers }) => {
  const wait = /(?:^|,) *wait *= *(\d{1,9}) *(?:$|[,;])/i.exec(String(headers.prefer ?? ''))?.[1];
  return wait ? waitQuery.parse({ wait }).wait : 0;
});
