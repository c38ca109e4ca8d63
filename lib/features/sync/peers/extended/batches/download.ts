import { openBlob } from '../../../../../base/crypto/sealed-blob.ts';
import { DOWNLOAD_PIECE } from '../../../../../protocols/dwn/extensions.ts';
import { isWrite, mayBeInitialWrite } from '../../../../../protocols/dwn/messages.ts';
import type { StoredMessage } from '../../../../../protocols/dwn/types.ts';
import { hostOf, ServerFault } from '../../../../../protocols/dwn/wire/json-rpc.ts';
import type { PeerContext } from '../../../context.ts';
import type { Download } from '../../peer.ts';
import type { Calls } from './calls.ts';

/** Each piece is stored as it comes, so a download goes on where it broke off, also in the next worker. */
export async function downloadInPieces(
  link: PeerContext,
  calls: Calls,
  { cid, message, data }: StoredMessage,
): Promise<Download> {
  if (data || !isWrite(message)) return { outcome: 'found', entry: { message, data } };
  const { dataSize } = message.descriptor;
  if (dataSize <= DOWNLOAD_PIECE) {
    const [whole] = await calls.pull([cid], DOWNLOAD_PIECE);
    return whole ? { outcome: 'found', entry: { message, data: whole.data } } : { outcome: 'gone' };
  }

  const { syncPieces } = link.db;
  const offsets = Array.from(
    { length: Math.ceil(dataSize / DOWNLOAD_PIECE) },
    (_, at) => at * DOWNLOAD_PIECE,
  );
  const keyOf = (offset: number): [number, string, number] => [link.row.id, cid, offset];
  const held = await syncPieces.bulkGet(offsets.map(keyOf));
  const missing = offsets.filter((_, at) => !held[at]);

  function fetchPiece(at: number): ReturnType<Calls['download']> | undefined {
    const fetching = at < missing.length ? calls.download(cid, missing[at] as number) : undefined;
    // It is fetched ahead, and fails where it is awaited.
    void Promise.allSettled([fetching]);
    return fetching;
  }

  const ahead = [fetchPiece(0)];
  for (const [at, offset] of missing.entries()) {
    ahead.push(fetchPiece(at + 1));
    const bytes = await ahead.shift();
    // A first write outlives its data, as the proof of who made the record.
    if (!bytes)
      return (await mayBeInitialWrite(message))
        ? { outcome: 'found', entry: { message } }
        : { outcome: 'gone' };
    if (bytes.length !== Math.min(DOWNLOAD_PIECE, dataSize - offset))
      throw new ServerFault(hostOf(link.server), 'It sent a piece of the wrong size.');
    await syncPieces.put({ link: link.row.id, cid, offset, data: new Blob([bytes as BlobPart]) });
  }

  const pieces: Blob[] = [];
  for (const piece of await syncPieces.bulkGet(offsets.map(keyOf))) {
    if (!piece) throw new ServerFault(hostOf(link.server), 'The download was interrupted.');
    pieces.push(await openBlob(piece.data));
  }
  return { outcome: 'found', entry: { message, data: new Blob(pieces) } };
}
