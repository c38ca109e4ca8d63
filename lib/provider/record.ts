import { fromBase64Url } from '../base/bytes.ts';
import { WalletError } from '../base/errors.ts';
import type { Channel } from './channel.ts';
import type { Binary } from './chunks.ts';
import type { GateRequest, GateResponse } from './dwn-requests.ts';
import { hide } from './hide.ts';
import { dataReader, drain, encodeData, isStream } from './record-data.ts';
import { RecordProperties } from './record-properties.ts';
import type {
  Cursor,
  DateSort,
  Delivery,
  DwnMessage,
  RecordData,
  RecordDeleteOptions,
  RecordUpdate,
  SendOptions,
  SendResult,
  Status,
  StatusResult,
  Web5Record,
} from './types.ts';

/** Where a record came from, and how to ask for more of it. */
export interface RecordSource {
  /** Acts as the identity that the record was fetched with. */
  ask(request: GateRequest): Promise<GateResponse>;
  cidOf(message: DwnMessage): Promise<string>;
  channel: Channel;
  /** The identity that it was fetched with. */
  did: string;
  /** Whether it came from a followed copy. */
  follow?: boolean;
  /** By record id: why data is still ciphertext. */
  undecrypted?: Record<string, string>;
  /** The DID whose servers gave it. */
  from?: string;
  /** Whether the user's own DWN has it. */
  isStored: boolean;
  protocolRole?: string;
}

const MUTABLE = [
  'dataCid',
  'dataFormat',
  'dataSize',
  'datePublished',
  'messageTimestamp',
  'published',
  'tags',
];

export const succeeded = ({ code }: Status): boolean => code >= 200 && code < 300;

export class WalletRecord extends RecordProperties implements Web5Record {
  /** Behind a function, so that no Proxy wraps the data. Data as a string is base64url that is still unread. */
  declare private readonly held: () => { source: RecordSource; data?: Binary | string };

  constructor(source: RecordSource, entry: DwnMessage, data?: Binary) {
    const { initialWrite, encodedData, ...message } = entry;
    super({ message, initialWrite, protocolRole: source.protocolRole });
    const held = { source: { ...source }, data: data ?? encodedData };
    hide(this, 'held', () => held);
  }

  get data(): RecordData {
    return dataReader(
      () => this.loadData(),
      this.dataFormat,
      () => this.held().source.undecrypted?.[this.id],
    );
  }

  update(changes: RecordUpdate = {}): Promise<StatusResult> {
    const input = { recordId: this.id, ...changes };
    return this.held().source.channel.logged('dwn.records.write', 'provider', input, () =>
      this.change(changes),
    );
  }

  private async change(changes: RecordUpdate): Promise<StatusResult> {
    const {
      data: given,
      dateModified,
      store,
      encrypt,
      protocolRole = this.protocolRole,
      ...fields
    } = changes;
    if (this.deleted) throw new WalletError('invalidRequest', 'Cannot revive a deleted record.');
    const immutable = Object.keys(fields).find((name) => !MUTABLE.includes(name));
    if (immutable) throw new WalletError('invalidRequest', `${immutable} is an immutable property.`);

    const { parentId, ...descriptor } = this.state.message.descriptor;
    const params = {
      ...descriptor,
      ...fields,
      messageTimestamp: dateModified,
      recordId: this.id,
      protocolRole,
    };
    if (Object.keys(params.tags ?? {}).length === 0) params.tags = undefined;
    if (fields.published === false) params.datePublished = undefined;
    let data: Binary | undefined;
    if (given !== undefined)
      data = encodeData(isStream(given) ? await drain(given) : given, params.dataFormat).data;
    else if (typeof encrypt === 'object' || (encrypt && Object(this.encryption).keyEncryption?.[1])) {
      // Other readers mean a new key, and so the same data once more.
      data = await this.loadData();
      const cause = this.held().source.undecrypted?.[this.id];
      if (cause) throw new WalletError('forbidden', cause);
    }
    if (data) params.dataCid = params.dataSize = undefined;
    const parentContextId = parentId && this.contextId?.replace(/\/[^/]*$/, '');
    const { reply, message } = await this.held().source.ask({
      messageType: 'RecordsWrite',
      messageParams: { ...params, parentContextId },
      encrypt,
      previous: data && this.encryption && this.rawMessage,
      data,
      store,
    });
    if (succeeded(reply.status)) {
      this.advance(message, protocolRole);
      this.held().data = data ?? this.held().data;
      if (data) this.held().source.undecrypted = undefined;
    }
    return { status: reply.status };
  }

  async delete(options: RecordDeleteOptions = {}): Promise<StatusResult> {
    const {
      store = true,
      signAsOwner,
      prune = false,
      dateModified,
      protocolRole = this.protocolRole,
    } = options;
    // A DWN takes a delete only for a record that it has.
    const first = this.initialWrite ?? this.rawMessage;
    if (store && !this.held().source.isStored) await this.submit(first, { signAsOwner });
    const { reply, message } =
      this.deleted && protocolRole === this.protocolRole
        ? await this.submit(this.rawMessage, { store })
        : await this.held().source.ask({
            messageType: 'RecordsDelete',
            messageParams: { recordId: this.id, prune, messageTimestamp: dateModified, protocolRole },
            store,
          });
    if (succeeded(reply.status)) {
      this.advance(message, protocolRole);
      this.held().data = undefined;
    }
    return { status: reply.status };
  }

  async deliveries(): Promise<Delivery[]> {
    const { channel, did } = this.held().source;
    return (await channel.call('dwn.records.deliveries', { author: did, recordId: this.id })).result;
  }

  async send(target?: string, options?: SendOptions): Promise<SendResult> {
    if (options?.queue) {
      const { channel, did } = this.held().source;
      const request = { author: did, target, rawMessage: this.rawMessage, initialWrite: this.initialWrite };
      return (await channel.call('dwn.records.queue', request, { data: await this.dataToCarry() })).result;
    }
    const destination = { target, remote: true };
    if (this.initialWrite) await this.submit(this.initialWrite, destination);
    const { reply } = await this.submit(this.rawMessage, {
      ...destination,
      data: await this.dataToCarry(),
    });
    return { status: reply.status };
  }

  store(importRecord = false): Promise<StatusResult> {
    return this.keep({ store: true, signAsOwner: importRecord });
  }

  import(store = true): Promise<StatusResult> {
    return this.keep({ store, signAsOwner: true });
  }

  async paginationCursor(sort: DateSort): Promise<Cursor | undefined> {
    if (this.deleted) return undefined;
    const value = String(sort).startsWith('created') ? this.dateCreated : this.datePublished;
    if (!value) throw new WalletError('invalidRequest', 'The record has no date of that kind.');
    return { messageCid: await this.held().source.cidOf(this.rawMessage), value };
  }

  private async keep(options: { store: boolean; signAsOwner: boolean }): Promise<StatusResult> {
    const { state } = this;
    if (state.initialWrite) {
      const first = await this.submit(state.initialWrite, options);
      if (succeeded(first.reply.status)) state.initialWrite = first.message;
    }
    const data = await this.dataToCarry();
    const { reply, message } = await this.submit(state.message, { ...options, data });
    if (succeeded(reply.status)) {
      state.message = message;
      this.held().source.isStored ||= options.store;
    }
    return { status: reply.status };
  }

  private submit(rawMessage: DwnMessage, options: Partial<GateRequest>): Promise<GateResponse> {
    const messageType = rawMessage.descriptor.method === 'Delete' ? 'RecordsDelete' : 'RecordsWrite';
    return this.held().source.ask({ ...options, messageType, rawMessage });
  }

  private advance(message: DwnMessage, protocolRole?: string): void {
    const { state } = this;
    state.initialWrite ??= state.message;
    state.message = message;
    state.protocolRole = protocolRole;
  }

  private async dataToCarry(): Promise<Binary | undefined> {
    return this.deleted ? undefined : this.loadData();
  }

  private async loadData(): Promise<Binary> {
    const held = this.held();
    if (typeof held.data === 'string') held.data = fromBase64Url(held.data);
    if (held.data) return held.data;
    const { from, follow, ask } = held.source;
    const { reply, data } = await ask({
      messageType: 'RecordsRead',
      messageParams: { filter: { recordId: this.id }, protocolRole: this.protocolRole },
      target: from,
      remote: from !== undefined,
      follow,
    });
    held.source.undecrypted = reply.undecrypted;
    if (data) return data;
    const { code, detail } = reply.status;
    throw new WalletError(
      code === 401 ? 'forbidden' : 'unavailable',
      `The record's data could not be read: ${code}: ${detail}`,
    );
  }
}
