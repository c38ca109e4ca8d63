import * as v from 'valibot';
import { withoutSecurityCodes } from '../../protocols/forms/secrets.ts';
import { JsonObject } from '../../protocols/tbdex/schemas.ts';
import type { PaymentDependencies } from './dependencies.ts';

export const NewContactSchema = v.object({
  name: v.pipe(v.string(), v.trim(), v.nonEmpty(), v.maxLength(100)),
  currency: v.string(),
  /** The kind of payout method that the details are for. */
  kind: v.string(),
  details: JsonObject,
});

const ContactSchema = v.object({ version: v.literal(1), ...NewContactSchema.entries });

export type Contact = v.InferOutput<typeof NewContactSchema> & { id: string };

export interface Contacts {
  list(did: string): Promise<Contact[]>;
  /** Replaces a contact with the same name, currency and kind. `schema` is the method's. */
  save(did: string, contact: Omit<Contact, 'id'>, schema?: unknown): Promise<void>;
  remove(did: string, id: string): Promise<void>;
}

export function createContacts({ privateRecords, changes }: PaymentDependencies): Contacts {
  const records = privateRecords.collection('contacts', ContactSchema);
  records.onChange(() => changes.emit('contact'));
  return {
    async list(did) {
      const contacts = (await records.list(did)).map(({ key, value }) => ({ ...value, id: key }));
      return contacts.sort((first, second) => first.name.localeCompare(second.name));
    },
    save(did, { name, currency, kind, details }, schema) {
      const id = JSON.stringify([name.normalize().toLowerCase(), currency, kind]);
      const storable = withoutSecurityCodes(details, schema);
      return records.put(did, id, { version: 1, name, currency, kind, details: storable });
    },
    remove: (did, id) => records.delete(did, id),
  };
}
