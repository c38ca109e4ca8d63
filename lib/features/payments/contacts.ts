import * as v from 'valibot';
import { WalletError } from '../../base/errors.ts';
import { nameKey } from '../../protocols/forms/labels.ts';
import { isSameAccount, withoutReferences } from '../../protocols/forms/references.ts';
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

/** Without `replace`, another account that is saved under this name stays as it is. */
export type ContactToSave = Omit<Contact, 'id'> & { replace?: boolean };

/** A contact as it is kept: its account, without what belongs to one payment. `schema` is the method's. */
export function contactOf(contact: ContactToSave, schema?: unknown): ContactToSave {
  return { ...contact, details: withoutReferences(withoutSecurityCodes(contact.details, schema), schema) };
}

/** Names that differ only in case are one contact. */
const contactId = ({ name, currency, kind }: Omit<ContactToSave, 'details'>): string =>
  JSON.stringify([nameKey(name), currency, kind]);

export interface Contacts {
  list(did: string): Promise<Contact[]>;
  requireSavable(did: string, contact: ContactToSave): Promise<void>;
  save(did: string, contact: ContactToSave): Promise<void>;
  /** For when the user cannot be asked: if the name has been taken meanwhile, it gets a number. */
  saveBeside(did: string, contact: ContactToSave): Promise<void>;
  remove(did: string, id: string): Promise<void>;
}

export function createContacts({ privateRecords, changes }: PaymentDependencies): Contacts {
  const records = privateRecords.collection('contacts', ContactSchema);
  records.onChange(() => changes.emit('contact'));

  async function rivalOf(did: string, contact: ContactToSave): Promise<string | undefined> {
    const held = contact.replace ? undefined : await records.get(did, contactId(contact));
    return held && !isSameAccount(held.details, contact.details) ? held.name : undefined;
  }

  async function requireSavable(did: string, contact: ContactToSave): Promise<void> {
    const rival = await rivalOf(did, contact);
    if (!rival) return;
    throw new WalletError(
      'invalidRequest',
      `Your contact “${rival}” has another account. Choose another name, or replace it.`,
    );
  }

  function put(did: string, contact: ContactToSave): Promise<void> {
    const { name, currency, kind, details } = contact;
    return records.put(did, contactId(contact), { version: 1, name, currency, kind, details });
  }

  return {
    requireSavable,
    async list(did) {
      const contacts = (await records.list(did)).map(({ key, value }) => ({ ...value, id: key }));
      return contacts.sort((first, second) => first.name.localeCompare(second.name));
    },
    async save(did, contact) {
      await requireSavable(did, contact);
      await put(did, contact);
    },
    async saveBeside(did, contact) {
      let free = contact;
      for (let number = 2; await rivalOf(did, free); number++) {
        free = { ...contact, name: `${contact.name.slice(0, 90)} (${number})` };
      }
      await put(did, free);
    },
    remove: (did, id) => records.delete(did, id),
  };
}
