// The members of a `Web5`. They have no private fields, which would throw behind a framework's Proxy.
import type {
  ConfigureMessage,
  DidResolution,
  DidResponse,
  MessageRequest,
  Protocols,
  Records,
  Web5Provider,
  Web5Record,
  WriteMessage,
  WriteResult,
} from '../../lib/provider/types.ts';
import { createProtocolAsker } from './connect.ts';
import { notOffered, refusing } from './errors.ts';

/** The argument of `records.createFrom`. */
export interface RecordsCreateFromRequest {
  /** The record whose protocol, schema, parent and other fields the new one takes. */
  record: Web5Record;
  /** The new record's data. */
  data: unknown;
  /** The fields that differ. */
  message?: WriteMessage;
}

/** `web5.dwn.records`. */
export interface RecordsApi extends Records {
  /** Writes a new record like an existing one. */
  createFrom(request: RecordsCreateFromRequest): Promise<WriteResult>;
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
    };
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
}

/** The result of `web5.did.create`. */
export interface DidCreateResponse extends Omit<DidResponse, 'result'> {
  /** Its `uri`, `document` and `metadata`. Its keys stay in the wallet. */
  did: object;
}

/** `web5.did`. */
export class DidApi {
  /** Prompts for a new identity. */
  create: (request?: DidCreateRequest) => Promise<DidCreateResponse>;
  /** Resolves any DID. */
  resolve: (didUri: string) => Promise<DidResolution>;

  /** `Web5.connect` makes it. */
  constructor(wallet: Web5Provider) {
    this.resolve = wallet.did.resolve;
    this.create = async ({ method } = {}) => {
      const request = { messageType: 'Create' as const, messageParams: { method } };
      const { result, ...outcome } = await wallet.agent.processDidRequest(request);
      return { ...outcome, did: result };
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
