import { formatBytes } from '../../lib/base/format.ts';
import { Refused } from '../refused.ts';
import { RpcError } from './json-rpc.ts';
import type { Body } from './processor.ts';

/** What a request carries in its body because it may not fit the `dwn-request` header. */
export async function jsonIn(body: Body | undefined, limit: number): Promise<unknown> {
  if (!body) throw new RpcError('invalidParams', 'This method is posted over HTTP, with JSON as the body.');
  const pieces: Uint8Array[] = [];
  let size = 0;
  for await (const piece of body.read()) {
    size += piece.length;
    if (Math.max(size, body.length ?? 0) > limit)
      throw new Refused(
        { reason: 'requestTooLarge', limit },
        `The body is larger than ${formatBytes(limit)}.`,
      );
    pieces.push(piece);
  }
  try {
    return JSON.parse(Buffer.concat(pieces).toString());
  } catch {
    throw new RpcError('badRequest', 'The body is not JSON.');
  }
}
