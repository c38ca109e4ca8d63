import { WalletError } from '../../base/errors.ts';
import { qualify, verificationMethods } from '../../protocols/did/document.ts';
import { withService } from '../../protocols/did/edit.ts';
import type { DidDocument } from '../../protocols/did/types.ts';
import { DWN_SERVICE_TYPE } from './servers.ts';

/** A service as the user typed it. */
export interface TypedService {
  name: string;
  type: string;
  endpoints: string[];
  /** Without it, a service of the same name is an error. */
  replace?: boolean;
}

const invalid = (message: string): WalletError => new WalletError('invalidRequest', message);

export function withTypedService(document: DidDocument, typed: TypedService): DidDocument {
  const name = typed.name.trim().replace(/^#/, '');
  const type = typed.type.trim();
  const endpoints = [...new Set(typed.endpoints.map((endpoint) => endpoint.trim()).filter(Boolean))];
  if (!/^[\w.~-]{1,64}$/.test(name))
    throw invalid('Name the service with up to 64 letters, digits and dashes.');
  if (!/^[^\s,;=]{1,100}$/.test(type)) throw invalid('Give the type as one word, such as LinkedDomains.');
  if (type === DWN_SERVICE_TYPE || name === 'dwn') throw invalid('Set this under Backup servers.');
  if (endpoints.length === 0) throw invalid('Give the service an address.');
  const wrong = endpoints.find((endpoint) => /\s/.test(endpoint) || !URL.canParse(endpoint));
  if (wrong) throw invalid(`${wrong.slice(0, 100)} is not an address. Write it like https://example.org.`);

  const id = qualify(document.id, name);
  const hasId = (entry: { id: string }): boolean => qualify(document.id, entry.id) === id;
  const existing = document.service?.find(hasId);
  if ((existing && !typed.replace) || verificationMethods(document).some(hasId)) {
    throw invalid(`The name ${name} is taken.`);
  }
  return withService(document, { ...existing, id, type, serviceEndpoint: endpoints });
}
