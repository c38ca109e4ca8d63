// The names and limits that both ends of the sync extensions share. docs/sync-extensions.md specifies them.
import { sha256, toBase64Url, utf8Bytes } from '../../base/bytes.ts';
import { LEAF_SIZE } from './sdk/content-ids.ts';

export const BATCHES = 'batches';
export const PUSH_METHOD = 'sync.push';
export const PULL_METHOD = 'sync.pull';
export const UPLOAD_METHOD = 'sync.upload';
export const DOWNLOAD_METHOD = 'sync.download';

export const RESUME = 'resume';
export const RESUME_METHOD = 'sync.subscribe';

export const CALLBACKS = 'callbacks';
export const CALLBACK_METHOD = 'callbacks.subscribe';

export const MOST_PUSHED = 256;
export const MOST_PULLED = 500;
export const UPLOAD_PIECE = 4 * LEAF_SIZE;
export const DOWNLOAD_PIECE = 8 * LEAF_SIZE;
export const LARGEST_MESSAGE = 250_000;
/** The body of one request: a piece of an upload with its message. */
export const LARGEST_BODY = UPLOAD_PIECE + LEAF_SIZE;

/** The verdict on a change that would replace a version which its sender has not seen. */
export const UNSEEN_VERSION = 412;

/** A provider learns the address. Only who knows the secret can listen at it. */
export const callbackIdOf = async (secret: string): Promise<string> =>
  toBase64Url(await sha256(utf8Bytes(secret)));
