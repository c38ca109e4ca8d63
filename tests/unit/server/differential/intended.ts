// Every way in which our replies differ from the published server's on purpose. Where one applies,
// `expected` turns their reply into the one that we must give.
const kindOf = ({ message: { descriptor } }) => descriptor.interface + descriptor.method;

export const INTENDED = [
  {
    difference: 'The value in a cursor of the log is a number. Clients only hand it back.',
    expected: ({ request, theirs, ours }) =>
      kindOf(request) === 'MessagesQuery' && theirs.cursor && Number.isSafeInteger(ours.cursor?.value)
        ? { ...theirs, cursor: { ...theirs.cursor, value: ours.cursor.value } }
        : undefined,
  },
];
