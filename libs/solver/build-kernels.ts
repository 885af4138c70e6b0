// Compiles the AssemblyScript kernels and writes them, with their types, as a module that needs no I/O to load.
import { mkdirSync, writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import asc from 'assemblyscript/asc';

async function compile(features: string): Promise<{ base64: string; types: string }> {
  const outputs = new Map<string, string | Uint8Array>();
  const { error, stderr } = await asc.main(
    [
      'kernels/index.ts',
      ...['--baseDir', fileURLToPath(new URL('.', import.meta.url))],
      ...['--outFile', 'kernels.wasm', '--bindings', 'raw', '--runtime', 'stub', '--use', 'abort='],
      ...['--enable', features, '--importMemory', '--sharedMemory', '--noExportMemory'],
      ...['--memoryBase', '262144', '--initialMemory', '6', '--maximumMemory', '65536'],
      ...['-O3', '--noAssert', '--debug'],
    ],
    { writeFile: (name, contents) => void outputs.set(name, contents) },
  );
  if (error) throw new Error(`${error.message}\n${stderr.toString()}`);
  const base64 = Buffer.from(outputs.get('kernels.wasm') ?? '').toString('base64');
  return { base64, types: String(outputs.get('kernels.d.ts')) };
}

const plain = await compile('simd,threads');
const fused = await compile('simd,threads,relaxed-simd');
// Raw WebAssembly calls take and return numbers only: pointers are byte offsets, booleans 0 or 1.
const methods = [...plain.types.matchAll(/export function (\w+\(.*\)): (.*);/g)].map(
  ([, call, returned]) =>
    `  ${call.replace(/: [^,)]+/g, ': number')}: ${returned === 'void' ? 'void' : 'number'};`,
);
const folder = new URL('src/generated/', import.meta.url);
mkdirSync(folder, { recursive: true });
writeFileSync(
  new URL('kernels.ts', folder),
  `export interface Kernels {\n${methods.join('\n')}\n}\n\n` +
    `export const PLAIN_KERNELS: string = '${plain.base64}';\n\n` +
    `export const FUSED_KERNELS: string = '${fused.base64}';\n`,
);
