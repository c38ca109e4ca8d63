import { readFile } from 'node:fs/promises';
import type { RequestListener } from 'node:http';
import { extname, join } from 'node:path';

const TYPES: Record<string, string> = {
  '.html': 'text/html; charset=utf-8',
  '.js': 'text/javascript; charset=utf-8',
  '.css': 'text/css; charset=utf-8',
};

export const contentTypeOf = (name: string): string => TYPES[extname(name)] ?? 'application/octet-stream';

/** Serves the files directly in a folder, under a strict CSP. */
export function staticSite(folder: string): RequestListener {
  return async (request, response) => {
    const name = /^\/([\w.-]*)(\?|$)/.exec(request.url ?? '')?.[1]?.replace(/^$/, 'index.html');
    const content = name && (await readFile(join(folder, name)).catch(() => undefined));
    if (!name || !content) return void response.writeHead(404).end('Not found');
    const headers = { 'content-type': contentTypeOf(name), 'content-security-policy': "default-src 'self'" };
    response.writeHead(200, headers).end(content);
  };
}
