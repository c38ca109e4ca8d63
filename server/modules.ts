import { batchesModule } from './batches/module.ts';
import { callbacksModule } from './callbacks/module.ts';
import { importModule } from './import/module.ts';
import type { ServerModule } from './module.ts';
import { rangesModule } from './ranges/module.ts';
import { relayModule } from './relay/module.ts';
import { resumeModule } from './resume/module.ts';

/** They start in this order. The relay looks at the tenants that the import brought. */
export const MODULES: ServerModule[] = [
  importModule,
  relayModule,
  batchesModule,
  resumeModule,
  rangesModule,
  callbacksModule,
];

/** `given` is what `--without` got: names of sync extensions. */
export function modulesWithout(given: unknown): ServerModule[] {
  const names = [given ?? []].flat().flatMap(
    (list) =>
      String(list)
        .toLowerCase()
        .match(/[^\s,]+/g) ?? [],
  );
  const known = MODULES.flatMap(({ extension }) => extension ?? []);
  const unknown = names.find((name) => !known.includes(name));
  if (unknown) throw new Error(`--without takes ${known.join(', ')}, not "${unknown}".`);
  return MODULES.filter(({ extension = '' }) => !names.includes(extension));
}
