// Saving, replacing and removing contacts, under names that differ only in case.
import assert from 'node:assert/strict';
import { IBANS } from './money.ts';

const NAMES = ['Amina', 'amina', 'José'];

export function contacts(life) {
  const { random } = life;
  /** `holder` is unique to a change, and missing for a removal. `base` is the one that the user saw. */
  const changes = [];

  async function contactsOn(device) {
    await device.page('identity.select', { did: life.firstDid });
    const all = await device.page('contact.list');
    return new Map(all.map(({ id, name, details }) => [name.toLowerCase(), { id, ...details }]));
  }

  async function editContact(device) {
    const name = random.pick(NAMES);
    const key = name.toLowerCase();
    const held = (await contactsOn(device)).get(key);
    const how = held ? random.pick(['saves', 'replaces', 'removes']) : 'saves';
    const holder = how === 'removes' ? undefined : `Holder ${life.fresh('no.')}`;
    life.tell(`${how} ${name}${holder ? ` as ${holder}` : ''}`);
    const record = () => changes.push({ key, holder, base: held?.accountHolder });
    life.ifInterrupted(async () => (await contactsOn(device)).get(key)?.accountHolder === holder && record());
    if (holder) {
      const details = { accountHolder: holder, iban: IBANS.find((iban) => iban !== held?.iban) };
      const contact = { name, currency: 'EUR', kind: 'SEPA', details };
      await device.page('contact.save', { contact, replace: how === 'replaces' });
      assert.ok(!held || how === 'replaces', `Saving ${name} replaced another account unasked.`);
    } else await device.page('contact.remove', { id: held.id });
    record();
    life.count('contactChanges');
  }

  async function checkEnd(devices) {
    if (changes.length === 0) return;
    const lists = await Promise.all(devices.map(contactsOn));
    for (const key of new Set(changes.map((change) => change.key))) {
      const own = changes.filter((change) => change.key === key);
      const standing = own.filter(({ holder }) => !holder || !own.some(({ base }) => base === holder));
      const held = [...new Set(lists.map((list) => list.get(key)?.accountHolder))];
      assert.ok(
        held.length === 1 && standing.some(({ holder }) => holder === held[0]),
        `The contact ${key} is ${held.map((holder) => holder ?? 'gone').join(' and ')}.`,
      );
    }
  }

  return { steps: { editContact }, checkEnd };
}
