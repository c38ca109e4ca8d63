// The public types of the provider. `global.ts` exports them as `bearer-wallet/provider`.

/** Why the wallet refused a call. */
export type Web5ErrorCode =
  | 'rejected'
  | 'notConnected'
  | 'forbidden'
  | 'invalidRequest'
  | 'tooLarge'
  | 'rateLimited'
  | 'locked'
  | 'unavailable';

/** What a call rejects with when the wallet refuses it. The message names the cause. */
export interface Web5Error extends Error {
  /** The kind of refusal. */
  code: Web5ErrorCode;
}

/** What a DWN answered. */
export interface Status {
  /** As in HTTP: 200 found, 202 stored, 400 invalid, 401 not allowed, 404 missing, 409 outdated. */
  code: number;
  /** The same in words. */
  detail: string;
}

/** The result of a call that only has an outcome. */
export interface StatusResult {
  /** What the DWN answered. */
  status: Status;
}

/** One thing that a site may do with records. */
export type Permission = 'read' | 'write' | 'delete' | 'query' | 'subscribe';

/** A DWN protocol definition. */
export interface ProtocolDefinition {
  /** The protocol's URI. */
  protocol: string;
  /** Whether anyone may ask a DWN for this definition. */
  published: boolean;
  /** The kinds of record, by name. */
  types: { [name: string]: object };
  /** How the kinds nest, and who may do what with each. */
  structure: { [name: string]: object };
}

/** Asks for a protocol's records, or for the records of a schema outside any protocol. */
export interface PermissionRequest {
  /** The protocol, which the wallet installs on approval. Give this or `schema`. */
  protocolDefinition?: ProtocolDefinition;
  /** The schema's URI. */
  schema?: string;
  /** By default all five. */
  permissions?: Permission[];
}

/** The argument of `connect`. */
export interface ConnectOptions {
  /** The site's name. The prompt shows it apart from the origin. */
  displayName?: string;
  /** What the site wants to reach, beyond the records outside any protocol that it writes itself. */
  permissionRequests?: PermissionRequest[];
  /** Never prompts, and resolves `null` when the site is not connected. */
  silent?: boolean;
}

/** The argument of a `connect` that only looks. */
export interface SilentConnectOptions extends ConnectOptions {
  /** Never prompts. */
  silent: true;
}

/** Names one of the user's identities. */
export interface Identified {
  /** The identity's DID. */
  did: string;
}

/** What the user granted for one protocol or schema. */
export interface Grant {
  /** The protocol's URI. */
  protocol?: string;
  /** The schema's URI, for records outside any protocol. */
  schema?: string;
  /** What the site may do there. */
  permissions: Permission[];
}

/** A record's tags, which queries can filter by. */
export type Tags = { [name: string]: string | number | boolean | string[] | number[] };

/** What a write says about its record. */
export interface RecordFields {
  /** The URI of its protocol. */
  protocol?: string;
  /** Its place in the protocol, such as `thread/message`. */
  protocolPath?: string;
  /** The URI of its schema. */
  schema?: string;
  /** The DID that it is for. */
  recipient?: string;
  /** The media type of its data. */
  dataFormat?: string;
  /** The CID of its data as stored. */
  dataCid?: string;
  /** The size of its data in bytes. */
  dataSize?: number;
  /** When it was first written, like `2026-01-31T12:00:00.000000Z`. */
  dateCreated?: string;
  /** Whether anyone may read it. */
  published?: boolean;
  /** When it was published. */
  datePublished?: string;
  /** Its tags. */
  tags?: Tags;
}

/** The signed part of a DWN message. */
export interface Descriptor extends RecordFields {
  /** `Records` or `Protocols`. */
  interface: string;
  /** Such as `Write` or `Delete`. */
  method: string;
  /** When the message was made. */
  messageTimestamp: string;
  /** The id of a nested record's parent. */
  parentId?: string;
  /** In a `ProtocolsConfigure` message, the definition. */
  definition?: ProtocolDefinition;
}

/** One signature of a JWS. */
export interface JwsSignature {
  /** Its protected header, in base64url. */
  protected: string;
  /** Its bytes, in base64url. */
  signature: string;
}

/** A JWS in its general JSON form. */
export interface GeneralJws {
  /** What was signed, in base64url. */
  payload: string;
  /** Its signatures. */
  signatures: JwsSignature[];
}

/** Who vouches for a DWN message. */
export interface Authorization {
  /** The signature of its author, or of the author's delegate. */
  signature: GeneralJws;
  /** The grant under which a delegate signed. */
  authorDelegatedGrant?: DwnMessage;
  /** The signature of the DWN's owner, on an imported record. */
  ownerSignature?: GeneralJws;
}

/** A DWN message. */
export interface DwnMessage {
  /** What it says. */
  descriptor: Descriptor;
  /** Who signed it. A site never gets this for a read, a query or a subscription. */
  authorization?: Authorization;
  /** For a write, the record's id. */
  recordId?: string;
  /** For a write in a protocol, the ids from the outermost record down to this one. */
  contextId?: string;
  /** Third parties' signatures. */
  attestation?: GeneralJws;
  /** How the stored data is encrypted. */
  encryption?: object;
  /** In a query's entry: small data, in base64url. */
  encodedData?: string;
  /** In a query's entry: the record's first write, where this is a later one. */
  initialWrite?: DwnMessage;
}

/** A record's data, decrypted. Where it cannot be, `text` and `json` reject, and the others give the ciphertext. */
export interface RecordData {
  /** As UTF-8 text. */
  text(): Promise<string>;
  /** Parsed as JSON. */
  json<Value = unknown>(): Promise<Value>;
  /** As bytes. */
  bytes(): Promise<Uint8Array>;
  /** As a Blob whose type is the record's data format. */
  blob(): Promise<Blob>;
  /** As a web stream. */
  stream(): Promise<ReadableStream<Uint8Array>>;
}

/** The properties that a record and its JSON form share. */
export interface RecordSummary
  extends RecordFields,
    Pick<DwnMessage, 'authorization' | 'attestation' | 'encryption' | 'contextId'> {
  /** The DID that made its newest message. */
  author: string;
  /** When it was first written. */
  dateCreated: string;
  /** The id of its parent. */
  parentId?: string;
  /** The role that it was fetched or last changed with. */
  protocolRole?: string;
}

/** A record as JSON. */
export interface RecordModel extends RecordSummary {
  /** Its id. */
  recordId: string;
  /** When it last changed. */
  messageTimestamp: string;
}

/** The argument of `record.update`. */
export interface RecordUpdate
  extends Pick<RecordFields, 'dataFormat' | 'dataCid' | 'dataSize' | 'published' | 'datePublished'> {
  /** The new data. Without it the record keeps its data. */
  data?: unknown;
  /** Replaces all tags; `null` or `{}` removes them. */
  tags?: Tags | null;
  /** The time to give the change. */
  dateModified?: string;
  /** The role to act in. */
  protocolRole?: string;
  /** `false` signs the change without storing it. */
  store?: boolean;
  /** Whether to encrypt the data, and for whom. By default a record keeps its readers. Naming them anew makes a new key. */
  encrypt?: Encrypt;
}

/** `true` encrypts for the author alone. */
export type Encrypt = boolean | Readers;

/** Who can decrypt a record besides its author: at most 25 people. */
export interface Readers {
  /** Their DIDs. */
  for?: string[];
  /** The protocol path of a role, such as `thread/member`. Those who hold it now in the record's context. */
  forRole?: string;
}

/** The options of `record.send`. */
export interface SendOptions {
  /** Has the wallet keep trying while their servers are away, also after the page and the browser have closed. */
  queue?: boolean;
}

/** The result of `record.send`. */
export interface SendResult extends StatusResult {
  /** With `queue`: whether the first try did not deliver it, so that it waits in the wallet. */
  queued?: boolean;
}

/** What became of the newest version of a record that this device sent to one DID. */
export interface Delivery {
  /** Whom it was sent to. */
  did: string;
  /** `delivered` means that one of their servers has taken it. */
  state: 'waiting' | 'delivered' | 'refused';
  /** Why it waits, or was refused. */
  reason?: string;
}

/** The argument of `record.delete`. */
export interface RecordDeleteOptions extends Pick<RecordUpdate, 'dateModified' | 'protocolRole' | 'store'> {
  /** Also deletes the records nested in it. */
  prune?: boolean;
  /** Imports another person's record first, so that it can be deleted here. */
  signAsOwner?: boolean;
}

/** The order of a query's records. */
export type DateSort =
  'createdAscending' | 'createdDescending' | 'publishedAscending' | 'publishedDescending';

/** Where the next page of a query starts. */
export interface Cursor {
  /** The CID of the last record before it. */
  messageCid: string;
  /** That record's value in the sort order. */
  value: string | number;
}

/** A record, as in `@web5/api`. */
export interface Web5Record extends Readonly<RecordSummary> {
  /** Its id. */
  readonly id: string;
  /** The DID that first wrote it. */
  readonly creator: string;
  /** When it last changed. */
  readonly dateModified: string;
  /** Whether its newest message is a delete. */
  readonly deleted: boolean;
  /** Its first write, once it has changed. */
  readonly initialWrite?: DwnMessage;
  /** Its newest message. */
  readonly rawMessage: DwnMessage;
  /** Its data. */
  readonly data: RecordData;
  /** Changes it in the user's DWN. */
  update(changes: RecordUpdate): Promise<StatusResult>;
  /** Deletes it from the user's DWN. */
  delete(options?: RecordDeleteOptions): Promise<StatusResult>;
  /** Sends it to the servers of `target`, by default the user's own. */
  send(target?: string, options?: SendOptions): Promise<SendResult>;
  /** One entry for each DID that this device has sent it to. */
  deliveries(): Promise<Delivery[]>;
  /** Stores it in the user's DWN; with `importRecord`, signed by the user as the DWN's owner. */
  store(importRecord?: boolean): Promise<StatusResult>;
  /** Has the user sign it as the DWN's owner and, unless `store` is `false`, stores it. */
  import(store?: boolean): Promise<StatusResult>;
  /** The cursor for the page that starts after this record. */
  paginationCursor(sort: DateSort): Promise<Cursor | undefined>;
  /** Its properties as plain data. */
  toJSON(): RecordModel;
}

/** A span of time: from `from`, up to but without `to`. */
export type DateRange = { [end in 'from' | 'to']?: string };

/** Bounds on a value. */
export type Bounds = { [bound in 'gt' | 'gte' | 'lt' | 'lte']?: string | number };

/** Matches text by how it begins. */
export interface Prefix {
  /** The beginning. */
  startsWith: string;
}

/** Which records a call is about. */
export interface RecordFilter
  extends Pick<
    RecordFields,
    'protocol' | 'protocolPath' | 'schema' | 'dataFormat' | 'dataCid' | 'published'
  > {
  /** One record. */
  recordId?: string;
  /** The children of a record. */
  parentId?: string;
  /** A record and all that is nested in it. */
  contextId?: string;
  /** Written by any of these DIDs. */
  author?: string | string[];
  /** For any of these DIDs. */
  recipient?: string | string[];
  /** Attested by this DID. */
  attester?: string;
  /** For each tag: a value, bounds, or `{ startsWith }`. */
  tags?: { [name: string]: string | number | boolean | Bounds | Prefix };
  /** The size of the data. */
  dataSize?: Bounds;
  /** When it was first written. */
  dateCreated?: DateRange;
  /** When it was published. */
  datePublished?: DateRange;
  /** When it last changed. */
  dateUpdated?: DateRange;
}

/** What a read or a subscription asks for. */
export interface FilterMessage {
  /** Which records. The wallet narrows it to what the site may reach. */
  filter?: RecordFilter;
  /** The role to act in. */
  protocolRole?: string;
}

/** Which page of a query to give. */
export interface Pagination {
  /** The most records on it. */
  limit?: number;
  /** From the page before. */
  cursor?: Cursor;
}

/** What a query asks for. */
export interface QueryMessage extends FilterMessage {
  /** By default `createdAscending`. */
  dateSort?: DateSort;
  /** By default all records at once. */
  pagination?: Pagination;
}

/** What a write asks for. */
export interface WriteMessage extends RecordFields {
  /** Stores and syncs the data as ciphertext. Only here does it also get through `@web5/api`. */
  encrypt?: Encrypt;
  /** The record to change. Without it, a new one is made. */
  recordId?: string;
  /** The `contextId` of the record to nest it in. */
  parentContextId?: string;
  /** The role to act in. */
  protocolRole?: string;
  /** The time to give the write. */
  messageTimestamp?: string;
}

/** What a delete asks for. */
export interface DeleteMessage extends Pick<RecordDeleteOptions, 'prune' | 'protocolRole'> {
  /** The record's id. */
  recordId: string;
}

/** A request to the user's DWN or to another person's. */
export interface MessageRequest<Message> {
  /** What is asked. */
  message: Message;
  /** The DID whose servers to ask, in place of the wallet's own copy. */
  from?: string;
}

/** The argument of `records.write`. */
export interface WriteRequest {
  /** Text, an object to store as JSON, bytes, a Blob or a web stream: at most 100 MB. */
  data: unknown;
  /** What to say about the record. */
  message?: WriteMessage;
  /** `false` signs the record without storing it, for `record.send`. */
  store?: boolean;
  /** Stores and syncs the data as ciphertext that only this identity, and the readers that it names, can read. */
  encrypt?: Encrypt;
}

/** The result of a write or a read. */
export interface WriteResult extends StatusResult {
  /** The record, when the status is a success. */
  record?: Web5Record;
}

/** The result of a query. */
export interface QueryResult extends StatusResult {
  /** The records on this page. */
  records: Web5Record[];
  /** Present when there is another page. */
  cursor?: Cursor;
}

/** A query or a subscription. */
export interface FollowRequest<Message> extends MessageRequest<Message> {
  /** With `from`: the wallet keeps a verified copy, answers from it (203) while their server is away, and catches up. */
  follow?: boolean;
}

/** The argument of `records.subscribe`. */
export interface SubscribeRequest extends FollowRequest<FilterMessage> {
  /** Called with each record that is written, changed or deleted. */
  subscriptionHandler(record: Web5Record): void;
}

/** A live subscription. */
export interface Subscription {
  /** Names it. */
  id: string;
  /** Ends it. */
  close(): Promise<void>;
}

/** The result of `records.subscribe`. */
export interface SubscribeResult extends StatusResult {
  /** Present when the status is a success. */
  subscription?: Subscription;
}

/** An installed protocol. */
export interface Protocol {
  /** Its definition. */
  readonly definition: ProtocolDefinition;
  /** Sends it to the servers of `target`. */
  send(target: string): Promise<StatusResult>;
  /** The message that installed it. */
  toJSON(): DwnMessage;
}

/** What `protocols.configure` asks for. */
export interface ConfigureMessage {
  /** The definition to install. */
  definition: ProtocolDefinition;
}

/** The result of `protocols.configure`. */
export interface ConfigureResult extends StatusResult {
  /** Present when the status is a success. */
  protocol?: Protocol;
}

/** What `protocols.query` asks for. */
export interface ProtocolsMessage {
  /** Without it, all protocols that the site may reach. */
  filter?: Pick<ProtocolDefinition, 'protocol'>;
}

/** The result of `protocols.query`. */
export interface ProtocolsResult extends StatusResult {
  /** The installed protocols that match. */
  protocols: Protocol[];
}

/** What the older call shape adds to a request. */
export interface Authored {
  /** The identity to act as. By default the connected one. */
  author?: string;
}

/** A method of `dwn`, in both of its call shapes. */
export interface DwnMethod<Request, Result> {
  /** The shape of `@web5/api`. */
  (request: Request): Promise<Result>;
  /** The older shape, with the user's DID as `author`. Any other target is asked over the network. */
  (targetDid: string, request: Request & Authored): Promise<Result>;
}

/** `web5.dwn.records`. */
export interface Records {
  /** The same as `write`. */
  create: DwnMethod<WriteRequest, WriteResult>;
  /** Writes a record. */
  write: DwnMethod<WriteRequest, WriteResult>;
  /** Finds records. */
  query: DwnMethod<FollowRequest<QueryMessage>, QueryResult>;
  /** Reads the one record that matches. */
  read: DwnMethod<MessageRequest<FilterMessage>, WriteResult>;
  /** Deletes a record. */
  delete: DwnMethod<MessageRequest<DeleteMessage>, StatusResult>;
  /** Follows changes. */
  subscribe: DwnMethod<SubscribeRequest, SubscribeResult>;
}

/** `web5.dwn.protocols`. */
export interface Protocols {
  /** Installs a granted protocol. Replacing its definition with another one prompts. */
  configure: DwnMethod<MessageRequest<ConfigureMessage>, ConfigureResult>;
  /** Finds installed protocols. */
  query: DwnMethod<MessageRequest<ProtocolsMessage>, ProtocolsResult>;
}

/** `web5.dwn`: the user's data. */
export interface Dwn {
  /** Records. */
  records: Records;
  /** Protocols. */
  protocols: Protocols;
}

/** A change that an agent's subscription reports. */
export interface RecordEvent {
  /** The write or the delete. */
  message: DwnMessage;
  /** The record's first write, where `message` is not it. */
  initialWrite?: DwnMessage;
}

/** A request to the agent, as `@web5/api` makes it. */
export interface DwnRequest {
  /** The connected identity. */
  author: string;
  /** Whose DWN is asked. */
  target: string;
  /** Such as `RecordsWrite`. */
  messageType: string;
  /** What the wallet should make and sign. */
  messageParams?: object;
  /** A finished write, delete or protocol message, in place of `messageParams`. */
  rawMessage?: DwnMessage;
  /** A stored message to send, in place of `messageParams`. */
  messageCid?: string;
  /** A write's data. */
  dataStream?: Blob | ReadableStream<Uint8Array>;
  /** `false` signs without storing. */
  store?: boolean;
  /** Has the user sign `rawMessage` as the DWN's owner. */
  signAsOwner?: boolean;
  /** Encrypts a write's data. */
  encrypt?: Encrypt;
  /** Gets a subscription's events. */
  subscriptionHandler?(event: RecordEvent): void;
}

/** The record that a read found. */
export interface ReadEntry {
  /** Its newest write. */
  recordsWrite?: DwnMessage;
  /** The delete that ended it. */
  recordsDelete?: DwnMessage;
  /** Its first write, where it has changed. */
  initialWrite?: DwnMessage;
  /** Its data. */
  data?: ReadableStream<Uint8Array>;
}

/** A DWN's reply. */
export interface DwnReply extends SubscribeResult {
  /** What a query found. */
  entries?: DwnMessage[];
  /** Where a query's next page starts. */
  cursor?: Cursor;
  /** What a read found. */
  entry?: ReadEntry;
  /** By record id: why its data is still ciphertext. */
  undecrypted?: Record<string, string>;
  /** The same, as `@web5/api` 0.9 to 0.11 read it. */
  record?: DwnMessage & Pick<ReadEntry, 'data'>;
}

/** The agent's answer to a DWN request. */
export interface DwnResponse {
  /** The DWN's reply. */
  reply: DwnReply;
  /** The message that was made. That of a read, a query or a subscription is unsigned. */
  message: DwnMessage;
  /** The CID of `message`. */
  messageCid: string;
}

/** Which DID a request to the agent is about. */
export interface DidParams {
  /** The DID to resolve. */
  didUri?: string;
  /** The method to create a DID with. */
  method?: string;
}

/** A request to the agent about a DID. */
export interface DidRequest {
  /** What to do. */
  messageType: 'Create' | 'Resolve';
  /** What to do it with. */
  messageParams: DidParams;
}

/** The agent's answer to a DID request. */
export interface DidResponse {
  /** Whether it worked. */
  ok: boolean;
  /** The same as an HTTP code and its words. */
  status: Pick<Status, 'code'> & Pick<Error, 'message'>;
  /** The resolution, or the new DID's `uri`, `document` and `metadata`. */
  result: object;
}

/** `web5.agent`: all that `@web5/api` uses of an agent. */
export interface Agent {
  /** Asks the wallet's own copy of the user's DWN. */
  processDwnRequest(request: DwnRequest): Promise<DwnResponse>;
  /** Asks the target's DWN servers. */
  sendDwnRequest(request: DwnRequest): Promise<DwnResponse>;
  /** Resolves a DID, or prompts for a new one. */
  processDidRequest(request: DidRequest): Promise<DidResponse>;
}

/** A DID resolution result, as in W3C DID Core. */
export interface DidResolution {
  /** The document, or `null` when resolving failed. */
  didDocument: { [property: string]: unknown } | null;
  /** Facts about the document. */
  didDocumentMetadata: { [property: string]: unknown };
  /** Holds `error` when resolving failed. */
  didResolutionMetadata: { [property: string]: unknown };
}

/** A value from the site's server that the answer must repeat. */
export interface Challenge {
  /** Becomes the JWT's `nonce`. */
  challenge: string;
}

/** `web5.did`. */
export interface Dids {
  /** Resolves any DID, for a connected site. */
  resolve(did: string): Promise<DidResolution>;
  /** Prompts for a new identity for this site. */
  create(method?: string): Promise<Identified>;
  /** Prompts for a sign-in, and resolves a short-lived JWT whose `aud` is the origin. */
  sign(request: Challenge): Promise<string>;
}

/** The argument of `vc.present`. */
export interface PresentRequest extends Challenge {
  /** The credentials wanted, in DIF Presentation Exchange. */
  presentationDefinition: object;
}

/** `web5.vc`. */
export interface Credentials {
  /** Prompts the user to keep a credential. */
  store(vcJwt: string): Promise<unknown>;
  /** Prompts, and resolves a presentation JWT that holds only what the user picked. */
  present(request: PresentRequest): Promise<string>;
}

/** The argument of `tbdex.pay`. */
export interface PayRequest {
  /** The provider to use. By default the user picks one. */
  pfiDid?: string;
  /** The currency that the user pays in. */
  payinCurrency?: string;
  /** The currency that arrives. */
  payoutCurrency: string;
  /** The payin amount, as a decimal string. */
  amount: string;
  /** Where the money goes. */
  payout?: object;
}

/** A payment that the user has ordered. */
export interface PayResult {
  /** The id of its tbDEX exchange. */
  exchangeId: string;
  /** How far it has come. */
  status: string;
}

/** `web5.tbdex`. */
export interface Payments {
  /** Opens the wallet's payment flow, filled in, and resolves once the user has ordered. */
  pay(request: PayRequest): Promise<PayResult>;
}

/** `web5.permissions`. */
export interface SitePermissions {
  /** What the site holds now, which may be less than it asked for. */
  list(): Promise<Grant[]>;
}

/** The `detail` of `open`. */
export interface PinDetail {
  /** Four digits. */
  pin: string;
}

/** What a site holds for one identity. */
export interface PermissionsDetail extends Identified {
  /** As `permissions.list` gives them. Empty once the identity is revoked. */
  permissions: Grant[];
}

/** The events of `window.web5`. */
export interface Web5EventMap {
  /** A connection prompt has opened. Show `detail.pin`: the prompt shows the same four digits. */
  open: CustomEvent<PinDetail>;
  /** `connect` has succeeded. */
  connection: CustomEvent<Identified>;
  /** The user has turned `connect` down. */
  close: CustomEvent<Pick<Web5Error, 'code' | 'message'>>;
  /** `connect` has failed for another reason. */
  error: CustomEvent<Pick<Web5Error, 'code' | 'message'>>;
  /** The site's connection has ended, by its own wish, the user's, or with time. */
  disconnect: CustomEvent<Identified>;
  /** What the site holds for an identity has changed. It fires in all the site's tabs. */
  permissionschange: CustomEvent<PermissionsDetail>;
  /** The wallet has locked. Only connected sites hear of it. */
  lock: CustomEvent<null>;
  /** The wallet was unlocked. Only connected sites hear of it. */
  unlock: CustomEvent<null>;
}

/** `window.web5`. */
export interface Web5Provider extends EventTarget {
  /** Resolves the connected identity, or `null`, and never prompts. */
  connect(options: SilentConnectOptions): Promise<Identified | null>;
  /** Prompts for what the site does not hold yet, which needs a user gesture. */
  connect(options?: ConnectOptions): Promise<Identified>;
  /** Gives up the site's permissions. */
  disconnect(): Promise<void>;
  /** What the site may do. */
  permissions: SitePermissions;
  /** The user's data. */
  dwn: Dwn;
  /** The agent for `Web5.connect({ agent, connectedDid })` of `@web5/api`. */
  agent: Agent;
  /** DIDs and sign-in. */
  did: Dids;
  /** Verifiable credentials. */
  vc: Credentials;
  /** Payments. */
  tbdex: Payments;
  /** Listens for one of the provider's events. */
  addEventListener<Type extends keyof Web5EventMap>(
    type: Type,
    listener: (event: Web5EventMap[Type]) => void,
    options?: boolean | AddEventListenerOptions,
  ): void;
  /** Listens for any event. */
  addEventListener(
    type: string,
    listener: EventListenerOrEventListenerObject | null,
    options?: boolean | AddEventListenerOptions,
  ): void;
  /** Stops listening for one of the provider's events. */
  removeEventListener<Type extends keyof Web5EventMap>(
    type: Type,
    listener: (event: Web5EventMap[Type]) => void,
    options?: boolean | EventListenerOptions,
  ): void;
  /** Stops listening for any event. */
  removeEventListener(
    type: string,
    listener: EventListenerOrEventListenerObject | null,
    options?: boolean | EventListenerOptions,
  ): void;
}

/** How a wallet introduces itself. */
export interface ProviderInfo {
  /** Its name. */
  name: string;
  /** Its icon, as a data URL. */
  icon: string;
  /** Its id, as a reversed domain name. */
  rdns: string;
}

/** The `detail` of `web5:announceProvider`. */
export interface ProviderAnnouncement {
  /** Which wallet this is. */
  info: ProviderInfo;
  /** Its provider, which works even where `window.web5` is something else. */
  provider: Web5Provider;
}

declare global {
  /** The events of `window`. */
  interface WindowEventMap {
    /** Each wallet fires it at start, and on every `web5:requestProvider`. */
    'web5:announceProvider': CustomEvent<ProviderAnnouncement>;
  }
}
