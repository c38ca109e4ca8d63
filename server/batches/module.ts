// Batches, and transfers that resume: see docs/sync-extensions.md.
import {
  BATCHES,
  DOWNLOAD_METHOD,
  PULL_METHOD,
  PUSH_METHOD,
  UPLOAD_METHOD,
} from '../../lib/protocols/dwn/extensions.ts';
import type { ServerModule } from '../module.ts';
import { download, pull } from './pull.ts';
import { push } from './push.ts';
import { upload } from './uploads.ts';

export const batchesModule: ServerModule = {
  extension: BATCHES,
  async start(context) {
    const methods = {
      [PUSH_METHOD]: push,
      [UPLOAD_METHOD]: upload,
      [PULL_METHOD]: pull,
      [DOWNLOAD_METHOD]: download,
    };
    for (const [name, method] of Object.entries(methods))
      context.methods.set(name, (request, transport) => method(context, request, transport));
    return undefined;
  },
};
