const firefox = /\bFirefox\/(\d+)/.exec(navigator.userAgent);

/** Firefox never reports the idle state `locked`. */
export const LOCKS_WITH_SCREEN = !firefox;

/** Firefox lets extensions use WebAuthn from version 150. */
export const HAS_PASSKEYS = 'PublicKeyCredential' in globalThis && (!firefox || Number(firefox[1]) >= 150);
