import type { ServerModule } from '../module.ts';
import { importMessages } from './messages.ts';
import { importRegistrations } from './registrations.ts';
import { IMPORT_MIGRATIONS, withImportTables } from './tables.ts';

/** Brings in what `serve` of version 0.1.0 stored. */
export const importModule: ServerModule = {
  migrations: IMPORT_MIGRATIONS,

  async start(context) {
    await importMessages(context);
    await importRegistrations(context);
    return undefined;
  },

  async removeTenant({ writer }, did) {
    await withImportTables(writer).deleteFrom('dwn_imported_tenants').where('did', '=', did).execute();
  },
};
