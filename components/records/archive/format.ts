// The ZIP of records: docs/records.md has the layout.
import * as v from 'valibot';

export const CONTENTS = 'bearer-records.json';
export const FORMAT = 1;

export const ContentsSchema = v.object({
  format: v.number(),
  did: v.string(),
  messages: v.array(v.string()),
});

/** `data` is the path of the bytes that the message has signed. */
export const EntrySchema = v.object({
  message: v.unknown(),
  initialWrite: v.optional(v.unknown()),
  data: v.optional(v.string()),
});
