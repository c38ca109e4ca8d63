import type { Dexie } from 'dexie';
import { diskFaultOf } from '../../base/disk-faults.ts';

/**
 * Chromium calls a transaction complete before the disk has it, unless it is `strict`. So every transaction
 * that writes is, except one over nothing but tables whose last changes may be lost to a power cut.
 */
export function flushWrites(db: Dexie, { except }: { except: string[] }): void {
  db.use({
    stack: 'dbcore',
    name: 'durability',
    create: (core) => ({
      ...core,
      transaction(tables, mode) {
        const mustLast = mode === 'readwrite' && tables.some((name) => !except.includes(name));
        return core.transaction(tables, mode, { durability: mustLast ? 'strict' : 'relaxed' });
      },
    }),
  });
}

/** Chromium closes the database when the disk fills. Dexie would repeat one failure to open it for ever. */
export function reopenAfterDiskFault(db: Dexie): void {
  const open = db.open.bind(db);
  db.open = () =>
    open().catch((error: unknown) => {
      // The calls that wait for this try must fail first, or each would start another.
      if (diskFaultOf(error)) setTimeout(() => db.hasFailed() && db.close({ disableAutoOpen: false }));
      throw error;
    });
}
