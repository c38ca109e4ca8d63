import { MOVE_IN, type MoveIn } from '../../../lib/provider/moving-in.ts';
import type { DwnMessage, Web5Provider } from '../../../lib/provider/types.ts';
import { hasCode } from '../errors.ts';
import type { MoveInOptions, MoveInResult } from '../types.ts';
import { authorOf, readData, type Stranded } from './stranded.ts';

export { findStranded } from './stranded.ts';

/** 409 means that the wallet has it, or something newer, from an earlier try. */
const isInWallet = (code: number): boolean => code < 300 || code === 409;

/** These stop the move. Any other error is about one record. */
const INTERRUPTIONS = ['rejected', 'notConnected', 'locked', 'rateLimited', 'unavailable'] as const;

/** Raises the prompt, and then hands over the records. */
export async function move(
  wallet: Web5Provider,
  { did, identityFile, protocols, schemas, records }: Stranded,
  { displayName = '', onProgress }: MoveInOptions,
): Promise<MoveInResult> {
  const moveIn = (wallet as Web5Provider & { [MOVE_IN]: MoveIn })[MOVE_IN];
  const total = records.length;
  await moveIn('start', { displayName, recordCount: total, protocols, schemas }, identityFile);

  async function add({ encodedData, ...message }: DwnMessage, data?: Blob): Promise<void> {
    const { status } = await moveIn('add', { did, message }, data);
    if (!isInWallet(status.code)) throw new Error(status.detail);
  }

  /**
   * No grant covers a record without a protocol or a schema. The site reaches one only if its first write has
   * the site tag, so it is written anew. Its dates are kept, and so a second try makes the same record.
   */
  async function rewrite({ descriptor }: DwnMessage, data: Blob): Promise<void> {
    const { dataFormat, dateCreated, recipient, published, datePublished, tags } = descriptor;
    const kept = { dataFormat, dateCreated, recipient, published, datePublished, tags };
    const message = { ...kept, messageTimestamp: dateCreated };
    const { status } = await wallet.dwn.records.write(did, { author: did, data, message });
    if (!isInWallet(status.code)) throw new Error(status.detail);
  }

  const refused: MoveInResult['refused'] = [];
  for (const [done, { first, newest }] of records.entries()) {
    onProgress?.({ done, total });
    try {
      const data = await readData(did, newest);
      const { protocol, schema } = newest.descriptor;
      if (!protocol && !schema && authorOf(newest) === did) await rewrite(newest, data);
      else {
        if (first) await add(first);
        await add(newest, data);
      }
    } catch (error) {
      if (INTERRUPTIONS.some((code) => hasCode(error, code))) throw error;
      refused.push({ recordId: newest.recordId ?? '', reason: (error as Error).message });
    }
  }
  onProgress?.({ done: total, total });
  return { did, moved: total - refused.length, refused };
}
