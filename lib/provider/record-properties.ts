import { fromBase64Url, utf8Text } from '../base/bytes.ts';
import { SITE_TAG } from '../protocols/dwn/site-tag.ts';
import { hide } from './hide.ts';
import type { Descriptor, DwnMessage, RecordModel } from './types.ts';

interface RecordState {
  message: DwnMessage;
  initialWrite?: DwnMessage;
  protocolRole?: string;
}

/** The DID that signed a message, or the one that it was signed for under a delegated grant. */
function authorOf({ authorization }: DwnMessage): string {
  if (authorization?.authorDelegatedGrant) return authorOf(authorization.authorDelegatedGrant);
  const header = authorization?.signature.signatures[0]?.protected ?? '';
  return JSON.parse(utf8Text(fromBase64Url(header))).kid.split('#')[0];
}

/** The properties of `@web5/api`'s Record, read from the record's newest and first messages. */
export class RecordProperties {
  /** Not a `#private` field, which a Proxy cannot reach. Vue also has to see it change. */
  declare protected readonly state: RecordState;

  constructor(state: RecordState) {
    hide(this, 'state', state);
  }

  /** A delete says nothing of the record but its id. */
  private get write(): DwnMessage {
    const { message, initialWrite } = this.state;
    return (this.deleted && initialWrite) || message;
  }

  get id(): string {
    return this.write.recordId as string;
  }
  get contextId(): string | undefined {
    return this.write.contextId;
  }
  get dateCreated(): string {
    return this.write.descriptor.dateCreated as string;
  }
  get parentId(): string | undefined {
    return this.write.descriptor.parentId;
  }
  get protocol(): string | undefined {
    return this.write.descriptor.protocol;
  }
  get protocolPath(): string | undefined {
    return this.write.descriptor.protocolPath;
  }
  get recipient(): string | undefined {
    return this.write.descriptor.recipient;
  }
  get schema(): string | undefined {
    return this.write.descriptor.schema;
  }
  get dataFormat(): string | undefined {
    return this.state.message.descriptor.dataFormat;
  }
  get dataCid(): string | undefined {
    return this.state.message.descriptor.dataCid;
  }
  get datePublished(): string | undefined {
    return this.state.message.descriptor.datePublished;
  }
  get dataSize(): number | undefined {
    return this.state.message.descriptor.dataSize;
  }
  get published(): boolean | undefined {
    return this.state.message.descriptor.published;
  }
  get tags(): Descriptor['tags'] {
    const { [SITE_TAG]: walletsOwn, ...tags } = this.state.message.descriptor.tags ?? {};
    return Object.keys(tags).length > 0 ? tags : undefined;
  }
  get dateModified(): string {
    return this.state.message.descriptor.messageTimestamp;
  }
  get deleted(): boolean {
    return this.state.message.descriptor.method === 'Delete';
  }
  get author(): string {
    // A followed record that is gone has no signed delete.
    return authorOf(this.state.message.authorization ? this.state.message : this.write);
  }
  get creator(): string {
    return authorOf(this.state.initialWrite ?? this.state.message);
  }
  get authorization(): DwnMessage['authorization'] {
    return this.state.message.authorization;
  }
  get attestation(): DwnMessage['attestation'] {
    return this.state.message.attestation;
  }
  get encryption(): DwnMessage['encryption'] {
    return this.state.message.encryption;
  }
  get protocolRole(): string | undefined {
    return this.state.protocolRole;
  }
  get initialWrite(): DwnMessage | undefined {
    return this.state.initialWrite;
  }
  get rawMessage(): DwnMessage {
    // `structuredClone` refuses a Proxy.
    return JSON.parse(JSON.stringify(this.state.message));
  }

  toJSON(): RecordModel {
    return {
      recordId: this.id,
      messageTimestamp: this.dateModified,
      attestation: this.attestation,
      author: this.author,
      authorization: this.authorization,
      contextId: this.contextId,
      dataCid: this.dataCid,
      dataFormat: this.dataFormat,
      dataSize: this.dataSize,
      dateCreated: this.dateCreated,
      datePublished: this.datePublished,
      encryption: this.encryption,
      parentId: this.parentId,
      protocol: this.protocol,
      protocolPath: this.protocolPath,
      protocolRole: this.protocolRole,
      published: this.published,
      recipient: this.recipient,
      schema: this.schema,
      tags: this.tags,
    };
  }

  toString(): string {
    return `Record ${this.id}`;
  }
}
