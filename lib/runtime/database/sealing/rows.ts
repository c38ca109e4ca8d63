import type { Sealed, TableDeclarations } from '../table.ts';
import { decodeMembers, encodeMembers, type StoredRow } from './encoding.ts';
import type { Sealing } from './keys.ts';

export interface RowCipher {
  /** Its Blobs must have been through `sealBlobsIn`. */
  seal(row: object): StoredRow;
  open(stored: StoredRow): object;
  /** Whether a stored row has a member in clear that should be sealed. */
  isExposed(stored: StoredRow): boolean;
}

function createRowCipher(table: string, declared: Sealed<StoredRow>, sealing: Sealing): RowCipher {
  const readable = new Set(declared.allBut);
  const secretsOf = (row: StoredRow): string[] =>
    Object.keys(row).filter((member) => !readable.has(member) && row[member] !== undefined);

  return {
    isExposed: (stored) => !stored.ciphertext && secretsOf(stored).length > 0,

    seal(given) {
      // A backup file holds rows as they were stored.
      if ('ciphertext' in given) return given as StoredRow;
      const row = declared.withTerms?.(given as StoredRow, sealing.blind) ?? (given as StoredRow);
      const secrets = secretsOf(row);
      if (secrets.length === 0) return row;
      const members: StoredRow = {};
      for (const name of secrets) members[name] = row[name];
      const stored = encodeMembers(members, (bytes, blobs): StoredRow => {
        const ciphertext = sealing.encrypt(table, bytes);
        return blobs.length > 0 ? { ciphertext, ciphertextBlobs: blobs } : { ciphertext };
      });
      for (const member of readable) if (row[member] !== undefined) stored[member] = row[member];
      return stored;
    },

    open(stored) {
      if (!stored.ciphertext) return stored;
      const row = decodeMembers(sealing.decrypt(table, stored.ciphertext), stored.ciphertextBlobs);
      for (const member of readable) if (member in stored) row[member] = stored[member];
      return row;
    },
  };
}

/** By the names of the tables that seal anything. */
export function createRowCiphers(tables: TableDeclarations, sealing: Sealing): Map<string, RowCipher> {
  const ciphers = new Map<string, RowCipher>();
  for (const [name, { sealed, indexes }] of Object.entries(tables)) {
    if (sealed === 'nothing') continue;
    const hidden = indexes.match(/\w+/g)?.find((member) => !sealed.allBut.includes(member));
    if (hidden) throw new Error(`${name} has an index on ${hidden}, which it declares to be sealed.`);
    ciphers.set(name, createRowCipher(name, sealed, sealing));
  }
  return ciphers;
}
