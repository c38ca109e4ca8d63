// A pay-by-name registry (Decentralized Agnostic Paytags), with two made-up recipients.
import type { SandboxContext } from '../context.ts';

const RECIPIENTS = new Map([
  ['amina', ['urn:kes:momo:mpesa:254712345678', 'urn:btc:addr:bc1qw508d6qejxtdg4y5r3zarvary0c5xw7kv8f3t4']],
  ['diego', ['urn:mxn:spei:032180000118359719', 'urn:eur:iban:DE89370400440532013000']],
]);

export interface NameRegistry {
  domain: string;
  url: string;
  /** Each as `handle@domain`. */
  names: string[];
}

function documentOf(id: string, type: string, serviceEndpoint: string[]): object {
  return {
    '@context': 'https://www.w3.org/ns/did/v1',
    id,
    service: [{ id: `#${type}`, type, serviceEndpoint }],
  };
}

export async function startNameRegistry(context: SandboxContext): Promise<NameRegistry> {
  const replies = new Map<string, object>();
  const { url } = await context.listen('name registry', (request, response) => {
    const reply = replies.get(request.url ?? '');
    response
      .writeHead(reply ? 200 : 404, {
        'content-type': 'application/json',
        'access-control-allow-origin': '*',
      })
      .end(JSON.stringify(reply ?? { error: { message: 'Not found' } }));
  });
  const domain = new URL(url).host;
  const registryDid = `did:web:${encodeURIComponent(domain)}`;
  replies.set('/.well-known/did.json', documentOf(registryDid, 'DAPRegistry', [url]));
  replies.set('/metadata', { data: { registration: { enabled: false } } });
  for (const [handle, addresses] of RECIPIENTS) {
    const did = `${registryDid}:${handle}`;
    replies.set(`/daps/${handle}`, { data: { did } });
    replies.set(`/${handle}/did.json`, documentOf(did, 'MoneyAddress', addresses));
  }
  return { domain, url, names: [...RECIPIENTS.keys()].map((handle) => `${handle}@${domain}`) };
}
