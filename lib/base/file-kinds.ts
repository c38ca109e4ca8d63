// Tells the wallet's kinds of file apart by their start, so that one chosen in the wrong place is sent to the right one.

export const BACKUP_TITLE = 'Bearer Wallet backup';
export const BYTES_THAT_TELL = 200_000;

const KINDS = {
  backup: {
    sign: new RegExp(`^${BACKUP_TITLE}`),
    advice:
      'This is a backup file of a wallet. Load it where a new wallet is set up, with “Restore from a backup file”.',
  },
  records: {
    sign: /^PK/,
    advice: 'This is a ZIP. If it is an export of records, import it under Records.',
  },
  image: {
    sign: /^(\x89PNG|\xff\xd8\xff|GIF8|RIFF.{4}WEBP)/s,
    advice:
      'This is an image. If it shows a QR code, choose it where the wallet asks for a link or a provider.',
  },
  identity: {
    sign: /"privateKeys\\?"\s*:/,
    advice: 'This is an identity with its private keys. Import it under Identities, with “Import”.',
  },
  certificate: {
    sign: /-----BEGIN CERTIFICATE-----/,
    advice: 'This is a certificate. Add it under Settings, as an issuer that you trust.',
  },
  credential: {
    sign: /^\W{0,8}eyJ[\w-]+\.eyJ|"credentialSubject"\s*:/,
    advice: 'This is a credential. Add it under Credentials.',
  },
};

export type FileKind = keyof typeof KINDS;

/** Nothing for a file of the kind that is taken, or of no known kind: its reader then says what is wrong. */
export function adviceOnFile(start: Uint8Array, taken: FileKind): string | undefined {
  const bytes = Array.from(start.subarray(0, BYTES_THAT_TELL), (byte) => String.fromCharCode(byte)).join('');
  // Without its zero bytes, ASCII in UTF-16 is ASCII.
  const spellings = [bytes, bytes.replaceAll('\0', '')];
  const found = Object.entries(KINDS).filter(([, { sign }]) => spellings.some((text) => sign.test(text)));
  // A ZIP's files are not compressed, so it may show the signs of any of them.
  if (bytes.startsWith('PK')) return taken === 'records' ? undefined : KINDS.records.advice;
  return found.some(([kind]) => kind === taken) ? undefined : found[0]?.[1].advice;
}
