import type { RecordsWriteMessage } from '@tbd54566975/dwn-sdk-js';
import { refusalIn, WalletError } from '../../base/errors.ts';
import { WALLET_PROTOCOL } from '../../protocols/dwn/reserved-protocols.ts';
import { bytesOf } from '../../protocols/dwn/sdk/content-ids.ts';
import type { RecordData, StoredMessage } from '../../protocols/dwn/types.ts';
import type { RecordEncryption } from '../replica/types.ts';
import { decodeText, kindOf } from './content.ts';

export type StoredWrite = StoredMessage & { message: RecordsWriteMessage };

export interface RecordReader {
  /** The data, or its first bytes, decrypted. */
  plaintext(did: string, record: StoredWrite, length?: number): Promise<RecordData>;
  /** The start of a record that holds text. Undefined for other data, and for data that cannot be decrypted. */
  text(did: string, record: StoredWrite, length: number): Promise<string | undefined>;
}

export function createRecordReader(encryption: RecordEncryption): RecordReader {
  async function plaintext(
    did: string,
    { message, data }: StoredWrite,
    length?: number,
  ): Promise<RecordData> {
    // These hold imported keys among other things, which never go to a page.
    if (message.descriptor.protocol === WALLET_PROTOCOL) {
      throw new WalletError('forbidden', 'The wallet keeps this record for itself, encrypted.');
    }
    if (!data) throw new WalletError('unavailable', 'The data of this record is not on this device.');
    return encryption.decrypt(did, message, length === undefined ? data : await bytesOf(data, 0, length));
  }

  return {
    plaintext,
    async text(did, record, length) {
      const { dataFormat } = record.message.descriptor;
      if (!['json', 'text'].includes(kindOf(dataFormat))) return undefined;
      const start = await plaintext(did, record, length).catch((error: unknown) => {
        if (!refusalIn(error)) throw error;
      });
      return start ? decodeText(await bytesOf(start), dataFormat) : undefined;
    },
  };
}
