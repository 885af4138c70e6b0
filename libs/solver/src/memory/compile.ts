import { setFlagsFromString } from 'node:v8';
import { FUSED_KERNELS, PLAIN_KERNELS } from '../generated/kernels.js';

interface Flag {
  name: string;
  ours: string;
  usual: string;
}

/** What later versions of V8 do by themselves. */
const NODE_20_FLAGS: Flag[] = [
  {
    name: 'experimental-wasm-relaxed-simd',
    ours: '--experimental-wasm-relaxed-simd',
    usual: '--no-experimental-wasm-relaxed-simd',
  },
  // With less, so many kernels queue to be optimised in a first solve that the few hot ones wait behind them.
  {
    name: 'wasm-tiering-budget',
    ours: '--wasm-tiering-budget=13000000',
    usual: '--wasm-tiering-budget=1800000',
  },
];

let compiled: WebAssembly.Module | undefined;

const compile = (base64: string): WebAssembly.Module => new WebAssembly.Module(Buffer.from(base64, 'base64'));

function compileFused(): WebAssembly.Module | undefined {
  const isLeftToUs = ({ name }: Flag) => !process.execArgv.some((argument) => argument.includes(name));
  const flags = process.versions.v8.startsWith('11.3.') ? NODE_20_FLAGS.filter(isLeftToUs) : [];
  for (const { ours } of flags) setFlagsFromString(ours);
  try {
    return compile(FUSED_KERNELS);
  } catch {
    return undefined;
  } finally {
    // A module keeps the settings that it was compiled with, so the process gets its own back at once.
    for (const { usual } of flags) setFlagsFromString(usual);
  }
}

/** The kernels with fused multiply-add, or the plain ones where the runtime has no relaxed SIMD. */
export function compiledKernels(): WebAssembly.Module {
  return (compiled ??= compileFused() ?? compile(PLAIN_KERNELS));
}
