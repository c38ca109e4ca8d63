// The part of the package that is used here. It ships no types.
declare module 'bittorrent-dht' {
  import type { Socket } from 'node:dgram';
  import { EventEmitter } from 'node:events';

  export interface MutableItem {
    k: Uint8Array;
    seq: number;
    sig: Uint8Array;
    v: Uint8Array;
  }

  export default class Dht extends EventEmitter {
    constructor(options: {
      socket: Socket;
      /** `true` stands for the library's public routers. */
      bootstrap: string[] | true;
      verify(signature: Uint8Array, message: Uint8Array, key: Uint8Array): boolean;
    });
    get(
      target: Buffer,
      options: { cache: false },
      done: (error: Error | null, item?: Partial<MutableItem> | null) => void,
    ): void;
    put(item: MutableItem, done: (error: Error | null) => void): void;
    destroy(done: () => void): void;
  }
}
