/** `values` and `series` are tables: with a row per ticker, and with a row per date. */
export type FileKind = 'job' | 'sweep' | 'series' | 'values';

const SAMPLE_CHARACTERS = 4000;
const DATED_ROW = /(^|[,;\t])\s*"?(\d+[-./]\w+[-./]\d+([ T][\d:.+Z-]+)?|(19|20)\d{4}(\d\d)?)"?\s*([,;\t]|$)/m;
const TICKER_HEADER = /\b(tickers?|symbols?|assets?|accounts?|security|isin|name)\b/i;
const DATE_HEADER = /(?<![a-z])(date(time)?|time(stamp)?|day|month)(?![a-z])/i;

/** Good enough to tell the kind by: the server does the real decoding. */
async function roughText(file: Blob): Promise<string> {
  const [first, second] = new Uint8Array(await file.slice(0, 2).arrayBuffer());
  const isGzip = first === 0x1f && second === 0x8b;
  const text = await new Response(
    isGzip ? file.stream().pipeThrough(new DecompressionStream('gzip')) : file,
  ).text();
  // Without its zeros and its byte-order mark, UTF-16 reads as the ASCII that it mostly is.
  return text.replace(/[\0\ufffd]/g, '').trimStart();
}

function isSweep(json: string): boolean {
  if (!/"(grid|points|accounts)"\s*:/.test(json)) return false;
  try {
    const document = JSON.parse(json);
    return 'grid' in document || 'points' in document || 'accounts' in document;
  } catch {
    // The server will name the line of the mistake.
    return true;
  }
}

export async function kindOf(file: File): Promise<FileKind> {
  if (/\.(xlsx?|xlsm|parquet|zip)$/i.test(file.name)) return 'series';
  if (/\.(dat-s|sdpa|mps|qps|cbf|lp|ptf|j?task)(\.(gz|zst))?$/i.test(file.name)) return 'job';
  const text = await roughText(file).catch(() => '');
  if (text.startsWith('{')) return isSweep(text) ? 'sweep' : 'job';
  const sample = text.slice(0, SAMPLE_CHARACTERS);
  const hasDates = DATED_ROW.test(sample);
  if (/\.[ct]sv(\.gz)?$/i.test(file.name))
    return !hasDates && !DATE_HEADER.test(sample) && TICKER_HEADER.test(sample) ? 'values' : 'series';
  return hasDates ? 'series' : 'job';
}

export function isTable(kind: FileKind): boolean {
  return kind === 'series' || kind === 'values';
}

export function baseName({ name }: File): string {
  return name.replace(/(?<=.)(\.mof)?\.[^.]+(\.(gz|zst))?$/i, '');
}
