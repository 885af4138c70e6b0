export type FileKind = 'job' | 'sweep' | 'dataset';

const SAMPLE_CHARACTERS = 2000;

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
  if (!/"(grid|points)"\s*:/.test(json)) return false;
  try {
    const document = JSON.parse(json);
    return 'grid' in document || 'points' in document;
  } catch {
    // The server will name the line of the mistake.
    return true;
  }
}

export async function kindOf(file: File): Promise<FileKind> {
  if (/\.[ct]sv(\.gz)?$/i.test(file.name)) return 'dataset';
  const text = await roughText(file).catch(() => '');
  if (text.startsWith('{')) return isSweep(text) ? 'sweep' : 'job';
  return /^"?\d+[-./]\w+[-./]\d+"?[,;\t]/m.test(text.slice(0, SAMPLE_CHARACTERS)) ? 'dataset' : 'job';
}

export function baseName({ name }: File): string {
  return name.replace(/(?<=.)\.[^.]+(\.gz)?$/i, '');
}
