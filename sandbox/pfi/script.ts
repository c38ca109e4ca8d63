import type { Message, MessageKind } from '../../lib/protocols/tbdex/model.ts';

/** What a sandbox PFI acts out. With nothing set, it quotes fairly and pays out. */
export interface PfiScript {
  /** Drops every connection. */
  down?: boolean;
  /** `forged` is changed after signing. The others are signed as they are. */
  quote?: 'forged' | 'worse' | 'otherAmount' | 'otherCurrency';
  quoteSeconds?: number;
  /** The payout fails, and the money goes back. */
  refund?: boolean;
  /** Orders stay at their first status for as long as this is set. */
  paused?: boolean;
  /** Answers this many reads of an exchange with 401 or 404, in turn. */
  earlyErrors?: number;
  /** The final provider acts as @tbdex/http-server 2.x: it lists messages, and takes a close but no cancel. */
  httpServer2?: boolean;
  /** Answers 404 at `/balances`. */
  noBalances?: boolean;
  /** The next message of this kind is lost: before it is handled, or after, so that only the reply is. */
  lose?: {
    kind: MessageKind;
    part: 'request' | 'reply';
    /** The sender gets a 504 once this has ended. */
    meanwhile?(): unknown;
  };
  /** Every request waits for this. */
  delay?(path: string): unknown;
}

export interface PfiControls {
  /** Replaces the script. */
  act(script?: PfiScript): void;
  /** Every message that passed the PFI's checks in this run, repeats included. */
  received: Message[];
  balanceOf(did: string, currency: string): string;
}
