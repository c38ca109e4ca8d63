import { importModule } from './import/module.ts';
import type { ServerModule } from './module.ts';
import { rangesModule } from './ranges/module.ts';
import { relayModule } from './relay/module.ts';

/** They start in this order. The relay looks at the tenants that the import brought. */
export const MODULES: ServerModule[] = [importModule, relayModule, rangesModule];
