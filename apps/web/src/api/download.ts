export type Content = string | ReadableStream<Uint8Array>;

const KEPT_MS = 60_000;

/** Hands the browser a file to save. A plain link to the API could not carry the key. */
export async function saveAs(fileName: string, content: Content): Promise<void> {
  const link = document.createElement('a');
  // A failed stream reaches a Response without its reason.
  const blob = await new Response(content).blob().catch((cause) => {
    throw new Error('the download was cut short, so nothing was saved', { cause });
  });
  link.href = URL.createObjectURL(new Blob([blob], { type: 'application/octet-stream' }));
  link.download = fileName;
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), KEPT_MS);
}
