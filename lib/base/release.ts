const WORTH_FREEING = 65_536;

/**
 * Frees the whole buffers under these bytes now. Left to the garbage collector, those of a long transfer pile up
 * to hundreds of megabytes. A message that is never received frees them in Chromium, while `transfer(0)` does not.
 */
export function release(...all: (Uint8Array | ArrayBuffer)[]): void {
  const buffers = all
    .map((bytes) => (bytes instanceof Uint8Array ? (bytes.buffer as ArrayBuffer) : bytes))
    .filter(({ byteLength }) => byteLength >= WORTH_FREEING);
  if (buffers.length === 0) return;
  const { port1, port2 } = new MessageChannel();
  port1.postMessage(null, buffers);
  port1.close();
  port2.close();
}

/**
 * Has the browser collect this many bytes that `release` cannot reach, such as a WebAssembly module's memory.
 * A larger new buffer starts a collection, and takes no memory itself, because nothing is written to it.
 */
export function collectSoon(size: number): void {
  // Until the present task ends, its last values are still in reach.
  setTimeout(() => release(new ArrayBuffer(2 * size)));
}
