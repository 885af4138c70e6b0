import { setFlagsFromString } from 'node:v8';
import { FUSED_KERNELS, PLAIN_KERNELS } from '../generated/kernels.js';

/** Node 20 has relaxed SIMD behind this flag of V8. Later versions need none. */
const FLAG = 'experimental-wasm-relaxed-simd';
const NEEDS_FLAG = process.versions.v8.startsWith('11.3.');

let compiled: WebAssembly.Module | undefined;

const compile = (base64: string): WebAssembly.Module => new WebAssembly.Module(Buffer.from(base64, 'base64'));

function compileFused(): WebAssembly.Module | undefined {
  // A module keeps the features that it was compiled with, so the process gets its flag back at once.
  const setsFlag = NEEDS_FLAG && !process.execArgv.some((argument) => argument.endsWith(FLAG));
  if (setsFlag) setFlagsFromString(`--${FLAG}`);
  try {
    return compile(FUSED_KERNELS);
  } catch {
    return undefined;
  } finally {
    if (setsFlag) setFlagsFromString(`--no-${FLAG}`);
  }
}

/** The kernels with fused multiply-add, or the plain ones where the runtime has no relaxed SIMD. */
export function compiledKernels(): WebAssembly.Module {
  return (compiled ??= compileFused() ?? compile(PLAIN_KERNELS));
}
