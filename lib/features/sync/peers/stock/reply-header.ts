import type { GenericMessage } from '@tbd54566975/dwn-sdk-js';
import { hasLargeData } from '../../../../protocols/dwn/messages.ts';

/** The stock server puts a read's message in a header unescaped, and never answers if Node refuses that. */
export const breaksReplyHeader = (message: GenericMessage): boolean =>
  /[\u007f\u0100-\uffff]/.test(JSON.stringify(message));

export const isUnreadable = (message: GenericMessage): boolean =>
  hasLargeData(message) && breaksReplyHeader(message);

export const UNREADABLE =
  'The server holds this record but cannot hand it back, because it is over 30 KB and has non-Latin text in its tags or fields.';
