// Compiles the AssemblyScript kernels and writes them, with their types, as a module that needs no I/O to load.
import { mkdirSync, writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import asc from 'assemblyscript/asc';

const outputs = new Map<string, string | Uint8Array>();
const { error, stderr } = await asc.main(
  [
    'kernels/index.ts',
    ...['--baseDir', fileURLToPath(new URL('.', import.meta.url))],
    ...['--outFile', 'kernels.wasm', '--bindings', 'raw', '--runtime', 'stub', '--use', 'abort='],
    ...['--enable', 'simd,threads', '--importMemory', '--sharedMemory', '--noExportMemory'],
    ...['--initialMemory', '6', '--maximumMemory', '65536', '-O3', '--noAssert', '--debug'],
  ],
  { writeFile: (name, contents) => void outputs.set(name, contents) },
);
if (error) throw new Error(`${error.message}\n${stderr.toString()}`);

const declarations = String(outputs.get('kernels.d.ts')).matchAll(/export function (\w+\(.*\)): (.*);/g);
// Raw WebAssembly calls take and return numbers only: pointers are byte offsets, booleans 0 or 1.
const methods = [...declarations].map(
  ([, call, returned]) =>
    `  ${call.replace(/: [^,)]+/g, ': number')}: ${returned === 'void' ? 'void' : 'number'};`,
);
const binary = Buffer.from(outputs.get('kernels.wasm') ?? '').toString('base64');
const folder = new URL('src/generated/', import.meta.url);
mkdirSync(folder, { recursive: true });
writeFileSync(
  new URL('kernels.ts', folder),
  `export interface Kernels {\n${methods.join('\n')}\n}\n\nexport const KERNELS_BASE64: string = '${binary}';\n`,
);
