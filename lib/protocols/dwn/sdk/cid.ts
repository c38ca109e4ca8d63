// Stands for the engine's Cid, without the IPFS importer.
import { DwnError, DwnErrorCode } from '@tbd54566975/dwn-sdk-js';
import { CODEC, cidOf, dataCidOf, SHA_256 } from './content-ids.ts';
import { contentOf, type EngineStream } from './data-stream.ts';

export const Cid = {
  async computeCid(payload: unknown, codec = CODEC.dagCbor, hash = SHA_256): Promise<string> {
    if (codec !== CODEC.dagCbor) {
      throw new DwnError(DwnErrorCode.ComputeCidCodecNotSupported, `codec [${codec}] not supported`);
    }
    if (hash !== SHA_256) {
      throw new DwnError(
        DwnErrorCode.ComputeCidMultihashNotSupported,
        `multihash code [${hash}] not supported`,
      );
    }
    return cidOf(payload);
  },

  /** The engine calls this only to check the CID in a MessagesRead. */
  parseCid(text: string): string {
    if (/^bafyrei[a-h][a-z2-7]{50}[aeimquy4]$/.test(text)) return text;
    throw new DwnError(DwnErrorCode.ParseCidCodecNotSupported, `${text} is not the CID of a message`);
  },

  computeDagPbCidFromBytes: dataCidOf,
  /** The server hashes large data as it arrives, and hands the engine only the result. */
  computeDagPbCidFromStream: async (stream: EngineStream | { dataCid: string }): Promise<string> =>
    'dataCid' in stream ? stream.dataCid : dataCidOf(await contentOf(stream)),
};
