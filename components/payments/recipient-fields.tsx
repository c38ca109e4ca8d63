import { harmless } from '../../lib/base/text.ts';
import type { Recipient } from '../../lib/features/payments/drafts.ts';
import type { Offer } from '../../lib/features/payments/offers.ts';
import { describeDetails, formFields } from '../../lib/protocols/forms/fields.ts';
import { nameKey } from '../../lib/protocols/forms/labels.ts';
import { isSameAccount, withoutReferences } from '../../lib/protocols/forms/references.ts';
import { Choice, Select, TextField } from '../ui/fields.tsx';
import { useWalletQuery } from '../ui/hooks/wallet.tsx';
import { PayByName } from './form/pay-by-name.tsx';
import { PaymentDetailsForm } from './form/payment-details-form.tsx';

interface RecipientFieldsProps {
  offer: Offer;
  recipient: Recipient;
  onChange(recipient: Recipient): void;
  showErrors: boolean;
}

export function RecipientFields({ offer, recipient, onChange, showErrors }: RecipientFieldsProps) {
  const schema = offer.payout.requiredPaymentDetails;
  const contacts = (useWalletQuery('contact.list').data ?? []).filter(
    ({ currency, kind }) => currency === offer.payoutCurrency && kind === offer.payout.kind,
  );
  const hasFields = formFields(schema).length > 0;
  const isContact = contacts.some(({ name }) => name === recipient.name);
  const namesake = contacts.find(({ name }) => nameKey(name) === nameKey(recipient.saveAs));

  function chooseContact(name: string): void {
    const contact = contacts.find((candidate) => candidate.name === name);
    onChange({ values: withoutReferences(contact?.details ?? {}, schema), name: contact?.name, saveAs: '' });
  }

  return (
    <>
      {contacts.length > 0 && (
        <Select
          label="Saved contact"
          value={recipient.name ?? ''}
          onChange={({ target }) => chooseContact(target.value)}
        >
          <option value="">Someone else</option>
          {contacts.map(({ id, name }) => (
            <option key={id} value={name}>
              {harmless(name)}
            </option>
          ))}
        </Select>
      )}
      {hasFields && !isContact && (
        <PayByName
          currency={offer.payoutCurrency}
          method={offer.payout}
          values={recipient.values}
          onChange={(values, name) => onChange({ ...recipient, values, name })}
        />
      )}
      <PaymentDetailsForm
        schema={schema}
        values={recipient.values}
        onChange={(values) =>
          onChange({
            ...recipient,
            values,
            name: isSameAccount(values, recipient.values, schema) ? recipient.name : undefined,
          })
        }
        showErrors={showErrors}
      />
      {hasFields && !isContact && (
        <TextField
          label="Save as a contact (optional)"
          hint="Give a name to keep this account for next time. It is saved when you pay."
          maxLength={100}
          value={recipient.saveAs}
          onChange={({ target }) => onChange({ ...recipient, saveAs: target.value, replace: false })}
        />
      )}
      {namesake && !isContact && (
        <Choice
          label={`Replace the account of your contact “${harmless(namesake.name)}”`}
          hint={harmless(
            `Now: ${describeDetails(schema, namesake.details)
              .map(([, text]) => text)
              .join(' · ')}`,
          )}
          checked={Boolean(recipient.replace)}
          onChange={({ target }) => onChange({ ...recipient, replace: target.checked })}
        />
      )}
    </>
  );
}
