// The members of a `Web5`. They have no private fields, which would throw behind a framework's Proxy.
import type {
  ConfigureMessage,
  DidResolution,
  DidResponse,
  DwnMethod,
  MessageRequest,
  Protocols,
  StatusResult,
  Web5Provider,
  Web5Record,
  WriteMessage,
} from '../../lib/provider/types.ts';
import { createProtocolAsker } from './connect.ts';
import { notOffered, refusing } from './errors.ts';
import type {
  RecordsCreateFromRequest,
  RecordsDeleteRequest,
  RecordsQueryRequest,
  RecordsQueryResponse,
  RecordsReadRequest,
  RecordsReadResponse,
  RecordsSubscribeRequest,
  RecordsSubscribeResponse,
  RecordsWriteRequest,
  RecordsWriteResponse,
} from './record-types.ts';

/** `web5.dwn.records`. */
export interface RecordsApi {
  /** The same as `write`. */
  create: DwnMethod<RecordsWriteRequest, RecordsWriteResponse>;
  /** Writes a record. */
  write: DwnMethod<RecordsWriteRequest, RecordsWriteResponse>;
  /** Writes a new record like an existing one. */
  createFrom(request: RecordsCreateFromRequest): Promise<RecordsWriteResponse>;
  /** Finds records. */
  query: DwnMethod<RecordsQueryRequest, RecordsQueryResponse>;
  /** Reads the one record that matches. */
  read: DwnMethod<RecordsReadRequest, RecordsReadResponse>;
  /** Deletes a record. */
  delete: DwnMethod<RecordsDeleteRequest, StatusResult>;
  /** Follows changes. */
  subscribe: DwnMethod<RecordsSubscribeRequest, RecordsSubscribeResponse>;
}

function fieldsOf(record: Web5Record): WriteMessage {
  const { protocol, protocolPath, schema, recipient, dataFormat, published, tags } = record;
  const parentContextId = record.parentId && record.contextId?.replace(/\/[^/]*$/, '');
  return { protocol, protocolPath, schema, recipient, dataFormat, published, tags, parentContextId };
}

/** `web5.dwn`: the wallet's, but `protocols.configure` asks the user for a protocol that the app lacks. */
export class DwnApi {
  /** Records. */
  records: RecordsApi;
  /** Protocols. */
  protocols: Protocols;

  /** `Web5.connect` makes it. */
  constructor(wallet: Web5Provider) {
    const { records, protocols } = wallet.dwn;
    const askFor = createProtocolAsker(wallet);
    this.records = {
      ...records,
      createFrom: ({ record, data, message }) =>
        records.write({ data, message: { ...fieldsOf(record), ...message } }),
    } as RecordsApi;
    this.protocols = {
      ...protocols,
      async configure(...given: unknown[]) {
        const { message } = (given.at(-1) ?? {}) as Partial<MessageRequest<ConfigureMessage>>;
        if (message?.definition) await askFor(message.definition);
        return Reflect.apply(protocols.configure, protocols, given);
      },
    };
    refusing(this, 'web5.dwn', {
      permissions: 'Ask for a protocol with protocols.configure(), and share records by its roles.',
    });
  }
}

/** The argument of `web5.did.create`. */
export interface DidCreateRequest {
  /** `dht`, `jwk` or `key`. */
  method?: string;
  /** Ignored: the wallet chooses the keys and the servers. */
  options?: object;
  /** Ignored: the wallet keeps every identity that it makes. */
  store?: boolean;
}

/** A new identity. Its keys stay in the wallet. */
export interface CreatedDid {
  /** Its DID. */
  uri: string;
  /** Its document. */
  document: NonNullable<DidResolution['didDocument']>;
  /** Facts about the document. */
  metadata: DidResolution['didDocumentMetadata'];
}

/** The result of `web5.did.resolve`. */
export type DidResolveResponse = DidResolution;

/** The result of `web5.did.create`. */
export interface DidCreateResponse extends Omit<DidResponse, 'result'> {
  /** The new identity. */
  did: CreatedDid;
}

/** `web5.did`. */
export class DidApi {
  /** Prompts for a new identity. */
  create: (request?: DidCreateRequest) => Promise<DidCreateResponse>;
  /** Resolves any DID. */
  resolve: (didUri: string) => Promise<DidResolveResponse>;

  /** `Web5.connect` makes it. */
  constructor(wallet: Web5Provider) {
    this.resolve = wallet.did.resolve;
    this.create = async ({ method } = {}) => {
      const request = { messageType: 'Create' as const, messageParams: { method } };
      const { result, ...outcome } = await wallet.agent.processDidRequest(request);
      return { ...outcome, did: result as CreatedDid };
    };
  }
}

/** `web5.vc`, which does nothing in `@web5/api` either. */
export class VcApi {
  /** Always rejects. */
  async create(): Promise<never> {
    throw notOffered('web5.vc.create', 'Issue on your server, and call web5.wallet.vc.store(jwt).');
  }
}
