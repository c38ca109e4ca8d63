// What a page may ask of the background, and what it hears back. Both ends are typed from this file. It
// holds types only, so it adds nothing to the scripts that every page loads.
import type { DigitalRequest } from './digital-credentials/wire.ts';
import type { MoveInContract } from './moving-in.ts';
import type {
  Challenge,
  ConnectOptions,
  Delivery,
  DidResolution,
  DwnMessage,
  DwnRequest,
  DwnResponse,
  Grant,
  Identified,
  PayRequest,
  PayResult,
  RecordEvent,
  SendResult,
  Web5EventMap,
} from './types.ts';

/** Without `author` the wallet takes the site's identity; without `remote`, any other target is remote. */
export interface DwnInput
  extends Pick<DwnRequest, 'messageParams' | 'rawMessage' | 'messageCid' | 'store' | 'signAsOwner'> {
  author?: string;
  target?: string;
  remote?: boolean;
}

export interface DwnResult extends DwnResponse {
  /** The identity that the wallet acted as. */
  did: string;
}

/** One of the many answers to `dwn.records.subscribe`. */
export type SubscriptionItem = { opened: DwnResult } | { event: RecordEvent };

interface Method<Input, Result> {
  input: Input;
  result: Result;
}

/** The methods that carry a DWN message. Record data travels beside them. */
interface DwnContract {
  'dwn.records.write': Method<DwnInput & Pick<DwnRequest, 'encrypt'> & { previous?: DwnMessage }, DwnResult>;
  'dwn.followed.query': Method<DwnInput, DwnResult>;
  'dwn.followed.read': Method<DwnInput, DwnResult>;
  'dwn.followed.subscribe': Method<DwnInput, DwnResult>;
  'dwn.records.delete': Method<DwnInput, DwnResult>;
  'dwn.records.read': Method<DwnInput, DwnResult>;
  'dwn.records.query': Method<DwnInput, DwnResult>;
  'dwn.records.subscribe': Method<DwnInput, DwnResult>;
  'dwn.protocols.configure': Method<DwnInput, DwnResult>;
  'dwn.protocols.query': Method<DwnInput, DwnResult>;
}

interface SiteContract extends DwnContract, MoveInContract {
  connect: Method<ConnectOptions | undefined, Identified | null>;
  disconnect: Method<undefined, void>;
  'permissions.list': Method<undefined, Grant[]>;
  'did.resolve': Method<{ did: string | undefined }, DidResolution>;
  'did.create': Method<{ method?: string }, Identified>;
  'did.sign': Method<Challenge, string>;
  /** Null leaves the request to the browser. */
  'digitalCredentials.get': Method<DigitalRequest, object | null>;
  'vc.store': Method<{ vcJwt: string }, { id: string }>;
  'vc.present': Method<Challenge & { presentationDefinition: unknown }, string>;
  'tbdex.pay': Method<PayRequest, PayResult>;
  'dwn.records.queue': Method<
    { author?: string; target?: string; rawMessage: DwnMessage; initialWrite?: DwnMessage },
    SendResult
  >;
  'dwn.records.deliveries': Method<{ author?: string; recordId: string }, Delivery[]>;
  'dwn.cid': Method<{ message: DwnMessage }, string>;
  // These exist only to be refused with the reason.
  'dwn.messages.query': Method<unknown, never>;
  'dwn.messages.read': Method<unknown, never>;
  'dwn.messages.subscribe': Method<unknown, never>;
}

export type DwnMethodName = keyof DwnContract;
export type SiteMethodName = keyof SiteContract;
export type SiteInput<Name extends SiteMethodName> = SiteContract[Name]['input'];
export type SiteResult<Name extends SiteMethodName> = SiteContract[Name]['result'];

export type Ask = <Name extends SiteMethodName>(
  method: Name,
  ...input: undefined extends SiteInput<Name> ? [input?: SiteInput<Name>] : [input: SiteInput<Name>]
) => Promise<SiteResult<Name>>;

export type SiteEventType = keyof Web5EventMap;
export type SiteEventDetail<Type extends SiteEventType> = Web5EventMap[Type]['detail'];

/** Fires a `CustomEvent` on one page's `window.web5`. */
export type Emit = <Type extends SiteEventType>(type: Type, detail: SiteEventDetail<Type>) => void;

/** The same, in all pages of an origin. */
export type TellSite = <Type extends SiteEventType>(
  origin: string,
  type: Type,
  detail: SiteEventDetail<Type>,
) => Promise<void>;
