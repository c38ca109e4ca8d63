// The worker's part in taking records out as a ZIP and back in. The page packs and unpacks: see docs/records.md.
import {
  DwnInterfaceName,
  type GenericMessage,
  type ProtocolsConfigureMessage,
  type RecordsWriteMessage,
} from '@tbd54566975/dwn-sdk-js';
import { fromBase64Url } from '../../base/bytes.ts';
import { refusalIn, WalletError } from '../../base/errors.ts';
import { isDelete, isMessage, isWrite, timeOf } from '../../protocols/dwn/messages.ts';
import { isReservedProtocol } from '../../protocols/dwn/reserved-protocols.ts';
import { dataCidOf } from '../../protocols/dwn/sdk/content-ids.ts';
import type { RecordData } from '../../protocols/dwn/types.ts';
import { installedProtocol } from '../apps/permissions/protocols.ts';
import type { IdentityDirectory } from '../identities/types.ts';
import type { RecordEncryption, Replica } from '../replica/types.ts';
import { fileNameOf } from './file-names.ts';
import { createRecordReader } from './reader.ts';
import type { RecordList } from './record-list.ts';

export interface ArchiveDependencies {
  replica: Replica;
  encryption: RecordEncryption;
  identities: Pick<IdentityDirectory, 'get' | 'signer'>;
}

export type ImportOutcome = 'added' | 'present' | 'deleted';

interface Piece {
  /** Names the record that is arriving. */
  transfer: string;
  /** Base64url. */
  bytes: string;
}

const isDefinition = (message: GenericMessage): message is ProtocolsConfigureMessage =>
  message.descriptor.interface === DwnInterfaceName.Protocols && 'definition' in message.descriptor;

const invalid = (problem: string): WalletError => new WalletError('invalidRequest', problem);

function requireAppsOwn(protocol: unknown): void {
  if (isReservedProtocol(String(protocol))) throw invalid('It is one of the wallet’s own records.');
}

export function createArchive(services: ArchiveDependencies, list: Pick<RecordList, 'load'>) {
  const { replica, encryption } = services;
  const reader = createRecordReader(encryption);
  let arriving: { transfer: string; parts: Blob[] } | undefined;

  function takeData({ transfer, bytes }: Piece): RecordData {
    const parts = arriving?.transfer === transfer ? arriving.parts : [];
    arriving = undefined;
    return parts.length > 0 ? new Blob([...parts, fromBase64Url(bytes)]) : fromBase64Url(bytes);
  }

  async function store(did: string, message: GenericMessage, data?: RecordData): Promise<ImportOutcome> {
    const { status } = await replica.process(did, { message, data });
    if (status.code === 409) return 'present';
    if (status.code < 300) return 'added';
    throw invalid(status.detail);
  }

  async function importWrite(
    did: string,
    message: RecordsWriteMessage,
    first: unknown,
    data: RecordData,
  ): Promise<ImportOutcome> {
    requireAppsOwn(message.descriptor.protocol);
    const held = (await replica.latest(did, String(message.recordId)))?.message;
    if (held && isDelete(held)) return 'deleted';
    if (held && timeOf(held) >= timeOf(message)) return 'present';
    if ((await dataCidOf(data)) !== message.descriptor.dataCid)
      throw invalid('Its file is not the one that was signed.');
    if (!held && isMessage(first) && isWrite(first) && first.recordId === message.recordId)
      await store(did, first);
    return store(did, message, data);
  }

  return {
    /** A row that has been replaced since it was listed gives nothing. */
    async describe(did: string, id: number) {
      const [record] = await list.load(did, [id], 0);
      if (!record) return undefined;
      const { cid, message } = record;
      const { protocol, dataFormat, tags } = message.descriptor;
      requireAppsOwn(protocol);
      const first = (await replica.latest(did, message.recordId))?.initialWrite;
      const isReadable = await reader.plaintext(did, record, 0).then(
        () => true,
        (error: unknown) => {
          if (!refusalIn(error)) throw error;
          return false;
        },
      );
      return {
        cid,
        message,
        initialWrite: first && timeOf(first) !== timeOf(message) ? first : undefined,
        fileName: isReadable ? fileNameOf(message.recordId, dataFormat, tags) : undefined,
      };
    },

    definition: (did: string, protocol: string) => installedProtocol(services, did, protocol),

    /** Any piece of a record's data but the last, which comes with its message. */
    receive({ transfer, bytes }: Piece): void {
      if (arriving?.transfer !== transfer) arriving = { transfer, parts: [] };
      arriving.parts.push(new Blob([fromBase64Url(bytes)]));
    },

    /** The engine verifies each message, as it would one from a server. */
    async import(
      did: string,
      entry: Piece & { message?: unknown; initialWrite?: unknown },
    ): Promise<ImportOutcome> {
      const { message, initialWrite } = entry;
      const data = takeData(entry);
      if (isMessage(message) && isWrite(message)) return importWrite(did, message, initialWrite, data);
      if (!isMessage(message) || !isDefinition(message))
        throw invalid('It is neither a record nor a protocol.');
      requireAppsOwn(message.descriptor.definition?.protocol);
      return store(did, message);
    },
  };
}
