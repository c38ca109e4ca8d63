import { pathToFileURL } from 'node:url';
import { packagePath } from '../server/package-path.ts';

/** A bundle of its own, so that its faster engine leaves the published server's as it is. */
const loadServer = (): Promise<typeof import('../server/main.ts')> =>
  import(pathToFileURL(packagePath('dist/server.js')).href);

export async function serve(args: string[]): Promise<void> {
  const server = await loadServer();
  await server.serve(args, async (flags, settings) => {
    const { servePublished } = await import('../server/serve-published.ts');
    await servePublished(flags, settings);
  });
}

export const admin = async (args: string[]): Promise<void> => (await loadServer()).admin(args);
