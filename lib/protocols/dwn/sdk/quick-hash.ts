// SHA-256 of small values, without a wait. Each message needs several, and a worker that has just started runs
// WebAssembly faster than JavaScript. The server's build puts Node's own in its place.
import { sha256 as inJavaScript } from '@noble/hashes/sha2.js';
import { createSHA256, type IHasher } from 'hash-wasm';

let hasher: IHasher | undefined;
let isLoading = false;

async function load(): Promise<void> {
  isLoading = true;
  // Where WebAssembly is not allowed, JavaScript goes on giving the same results.
  hasher = await createSHA256().catch(() => undefined);
}

export function sha256(bytes: Uint8Array): Uint8Array {
  if (hasher) return hasher.init().update(bytes).digest('binary');
  if (!isLoading) void load();
  return inJavaScript(bytes);
}
