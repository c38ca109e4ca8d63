// Who can read a record, and why. It follows the engine's rules for a read.
import {
  Message,
  type ProtocolActionRule,
  type ProtocolDefinition,
  type RecordsWriteMessage,
} from '@tbd54566975/dwn-sdk-js';
import { readersOf } from '../../protocols/dwn/readers.ts';
import { contextOfRole, readRulesOf, ruleSetAt } from '../../protocols/dwn/rules.ts';
import { installedProtocol } from '../apps/permissions/protocols.ts';

import type { IdentityDirectory } from '../identities/types.ts';
import type { Replica } from '../replica/types.ts';

export interface VisibilityDependencies {
  replica: Replica;
  identities: Pick<IdentityDirectory, 'get' | 'signer'>;
}

/** One reason for which a DWN hands the record out. */
export type Access =
  | { because: 'published' | 'openRules' }
  | { because: 'recipient' | 'author'; people: string[] }
  /** `of` is a protocol path: that of the role, or of the record above whose author or recipient they are. */
  | { because: 'role' | 'authorAbove' | 'recipientAbove'; of: string; people: string[] };

export interface Visibility {
  access: Access[];
  /** For an encrypted record: the other people who can decrypt it. Anyone else gets ciphertext. */
  readers?: string[];
  /** The backup servers, whose operators see all that is not encrypted. */
  servers: string[];
}

export function createVisibility(services: VisibilityDependencies) {
  const { replica, identities } = services;

  async function accessBy(
    { who, of, role }: ProtocolActionRule,
    did: string,
    write: RecordsWriteMessage,
  ): Promise<Access> {
    const { protocol } = write.descriptor;
    if (role) {
      const contextId = contextOfRole(role, write.contextId);
      const roles = await replica.find(did, {
        protocol,
        protocolPath: role,
        ...(contextId && { contextId }),
      });
      return {
        because: 'role',
        of: role,
        people: roles.flatMap(({ message }) => (message as RecordsWriteMessage).descriptor.recipient ?? []),
      };
    }
    if (who === 'anyone') return { because: 'openRules' };
    const path = of ?? write.descriptor.protocolPath ?? '';
    const above = (await replica.latest(did, write.contextId?.split('/')[path.split('/').length - 1] ?? ''))
      ?.initialWrite;
    const person =
      above?.descriptor.protocolPath === path &&
      (who === 'author' ? Message.getAuthor(above) : above.descriptor.recipient);
    return {
      because: who === 'author' ? 'authorAbove' : 'recipientAbove',
      of: path,
      people: person ? [person] : [],
    };
  }

  async function definitionOf(did: string, protocol?: string): Promise<ProtocolDefinition | undefined> {
    return protocol ? (await installedProtocol(services, did, protocol))?.descriptor.definition : undefined;
  }

  return async function visibilityOf(did: string, write: RecordsWriteMessage): Promise<Visibility> {
    const { published, recipient, protocol, protocolPath } = write.descriptor;
    const rules = readRulesOf(ruleSetAt((await definitionOf(did, protocol))?.structure, protocolPath));
    const all: Access[] = [
      ...(published ? [{ because: 'published' as const }] : []),
      { because: 'recipient', people: recipient ? [recipient] : [] },
      { because: 'author', people: [Message.getAuthor(write) ?? did] },
      ...(await Promise.all(rules.map((rule) => accessBy(rule, did, write)))),
    ];
    const others = (people: string[]): string[] => [...new Set(people)].filter((person) => person !== did);
    return {
      // A role that nobody holds yet is still worth knowing of.
      access: all
        .map((entry) => ('people' in entry ? { ...entry, people: others(entry.people) } : entry))
        .filter((entry) => !('people' in entry) || entry.people.length > 0 || entry.because === 'role'),
      readers: write.encryption && others(readersOf(write)),
      servers: (await identities.get(did))?.servers ?? [],
    };
  };
}
