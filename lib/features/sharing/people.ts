// The names that the user gives to DIDs. They are the identity's own encrypted entries, like its payment contacts.
import * as v from 'valibot';
import type { Changes } from '../../runtime/changes.ts';
import type { PrivateRecords } from '../replica/types.ts';

export interface PeopleDependencies {
  privateRecords: PrivateRecords;
  changes: Changes;
}

export const PersonName = v.pipe(v.string(), v.trim(), v.nonEmpty('is empty'), v.maxLength(100));

export function createPeople({ privateRecords, changes }: PeopleDependencies) {
  const entries = privateRecords.collection('people', v.object({ version: v.literal(1), name: PersonName }));
  entries.onChange(() => changes.emit('sharing'));
  return {
    list: async (did: string) =>
      (await entries.list(did)).map(({ key, value }) => ({ did: key, name: value.name })),
    name: (did: string, person: string, name: string) => entries.put(did, person, { version: 1, name }),
    forget: entries.delete,
  };
}
