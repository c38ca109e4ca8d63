// Stands for the JavaScript SHA-256 where CIDs are computed: the engine asks for many for each message.
import { createHash } from 'node:crypto';

export const sha256 = (bytes: Uint8Array): Uint8Array => createHash('sha256').update(bytes).digest();
