import { setFlagsFromString } from 'node:v8';

/**
 * For a process that ends within a second or so. Up to Node 20, V8 spends about half of that first second optimising code that will not
 * run long enough to repay it. Later versions have a quick compiler for such code, and other names for these flags.
 */
export function optimiseSparingly(): void {
  if (parseInt(process.versions.node) > 20) return;
  setFlagsFromString('--interrupt-budget=700000 --max-inlined-bytecode-size-cumulative=100 --wasm-tiering-budget=100000000');
}
