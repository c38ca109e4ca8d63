// The core's only way to the adapters. Besides the choice of one, it has what must be known of a message
// whichever server it comes from or goes to.

export { createPeer } from './extended/extended-peer.ts';
export { isReSignedCopy, reSignedTime } from './stock/re-signed-edits.ts';
export { isUnreadable as mayBeUnreadable } from './stock/reply-header.ts';
