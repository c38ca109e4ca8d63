// Stands for the JavaScript SHA-256 where CIDs and index terms are computed: each message needs several.
import { hash } from 'node:crypto';

export const sha256 = (bytes: Uint8Array): Uint8Array => hash('sha256', bytes, 'buffer');
