// Narrows a list of records by who else has to do with them.
import type { KeyValues, ProtocolsConfigureMessage } from '@tbd54566975/dwn-sdk-js';
import { pathsIn, readRulesOf } from '../../protocols/dwn/rules.ts';

export const AUDIENCES = ['public', 'shared', 'sent', 'received'] as const;
export type Audience = (typeof AUDIENCES)[number];

export interface AudienceFacts {
  did: string;
  definitions: ProtocolsConfigureMessage[];
  sentRecordIds: string[];
}

/** The test takes a row's index values, so no record's data is read. */
export function audienceTest(
  audience: Audience,
  { did, definitions, sentRecordIds }: AudienceFacts,
): (indexes: KeyValues) => boolean {
  const rulesByPlace = new Map(
    definitions.flatMap(({ descriptor: { definition } }) =>
      pathsIn(definition.structure).map(([path, rules]) => [
        `${definition.protocol} ${path}`,
        readRulesOf(rules),
      ]),
    ),
  );
  const sent = new Set(sentRecordIds);
  const rulesOf = ({ protocol, protocolPath }: KeyValues) =>
    rulesByPlace.get(`${protocol} ${protocolPath}`) ?? [];
  const tests: Record<Audience, (indexes: KeyValues) => boolean> = {
    public: (row) => row.published === true || rulesOf(row).some(({ who }) => who === 'anyone'),
    sent: ({ recordId }) => sent.has(String(recordId)),
    received: ({ author }) => author !== did,
    shared: (row) =>
      !tests.public(row) &&
      (tests.sent(row) || tests.received(row) || (row.recipient ?? did) !== did || rulesOf(row).length > 0),
  };
  return tests[audience];
}
