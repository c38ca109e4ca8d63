import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { BACKUP_FORMAT } from '../../lib/features/recovery/backup/envelope.ts';
import { VAULT_FORMAT } from '../../lib/features/vault/header.ts';
import { joinSchemas, versionOf } from '../../lib/runtime/database/schema.ts';
import { features } from '../../lib/wallet/features.ts';

export const DATABASE_VERSION = versionOf(joinSchemas(features.features));

const ROOT = fileURLToPath(new URL('../fixtures/stored', import.meta.url));

export const CURRENT_FIXTURE = join(
  ROOT,
  `vault${VAULT_FORMAT}-database${DATABASE_VERSION}-backup${BACKUP_FORMAT}`,
);

/** One folder for each set of formats that there has ever been. */
export const fixtureFolders = () => readdirSync(ROOT).map((name) => join(ROOT, name));

export function readFixture(folder) {
  const json = (name) => JSON.parse(readFileSync(join(folder, `${name}.json`), 'utf8'));
  return {
    local: json('vault'),
    database: json('database'),
    contents: json('contents'),
    backup: readFileSync(join(folder, 'wallet.backup')),
  };
}
