/** An escaped backslash, or a run of the escapes that `mendMosekEscapes` replaces. */
const SIGNED_BYTES = /\\\\|(?:\\u-[\da-f]{1,2})+/g;

/** MOSEK writes a name's non-ASCII letters as signed UTF-8 bytes, é as `\u-3d\u-57`, which is not JSON. */
export function mendMosekEscapes(text: string): string {
  if (!text.includes('\\u-')) return text;
  return text.replace(SIGNED_BYTES, (run) => {
    const bytes = run.split('\\u').slice(1);
    return bytes.length > 0
      ? new TextDecoder().decode(Uint8Array.from(bytes, (hex) => parseInt(hex, 16)))
      : run;
  });
}

/** The same JSON in ASCII alone, since MOSEK refuses a file with any other byte. */
export function asciiJson(json: string): string {
  return json.replace(/[\x80-\uffff]/g, (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`);
}
