import { openBytes, type StoredBlob } from '../../../../../base/crypto/sealed-blob.ts';
import { UPLOAD_PIECE } from '../../../../../protocols/dwn/extensions.ts';
import { sizeOf } from '../../../../../protocols/dwn/sdk/content-ids.ts';
import type { Reply } from '../../../../../protocols/dwn/types.ts';
import type { Calls, Entry } from './calls.ts';

/** Sends what the server lacks of the data, and then the write. The server remembers how far an earlier try got. */
export async function uploadInPieces(
  calls: Calls,
  head: Entry['head'],
  data: Uint8Array | StoredBlob,
): Promise<Reply['status']> {
  const received = await calls.upload({ head });
  if (typeof received !== 'number') return received;
  const underWay: ReturnType<Calls['upload']>[] = [];
  for (let offset = received; offset < sizeOf(data) || underWay.length > 0; ) {
    if (offset < sizeOf(data) && underWay.length < calls.window()) {
      const piece = calls.upload(
        { head, data: await openBytes(data, offset, offset + UPLOAD_PIECE) },
        offset,
      );
      // It fails where it is awaited, unless an earlier one has failed first.
      void Promise.allSettled([piece]);
      underWay.push(piece);
      offset += UPLOAD_PIECE;
    } else {
      const answer = await underWay.shift();
      if (typeof answer === 'object') return answer;
    }
  }
  const [status] = await calls.push([{ head: { ...head, uploaded: true } }]);
  return status as Reply['status'];
}
