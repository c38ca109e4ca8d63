import { expect, test } from 'vitest';
import { baseServices } from '../../support/base-services.ts';

test('keeps the latest hundred kinds of problem, and counts repeats', async () => {
  const { problems } = baseServices();
  const error = new TypeError('any');
  for (let index = 0; index < 120; index++) problems.add(`task ${index}`, error);
  problems.add('task 50', error);
  const listed = await problems.list();
  expect(listed).toHaveLength(100);
  expect(listed[0]).toMatchObject({ task: 'task 50', count: 2, types: ['TypeError'] });
  expect(listed[0].frames[0]).toMatch(/^problem-log\.test\.ts:\d+:\d+$/);
  expect(listed.at(-1).task).toBe('task 20');
  await problems.clear();
  expect(await problems.list()).toEqual([]);
});

const LIKE_FRAMES =
  'cannot read\n    at pay (https://bank.example/SECRET.js:1:2)\nme@bank.example/SECRET.js:3:4';

function withMessageChanged(message) {
  const error = new Error(LIKE_FRAMES);
  expect(error.stack).toContain('SECRET');
  return Object.assign(error, { message });
}

test.each([
  ['a message', new Error('SECRET')],
  ['lines that look like frames', new Error(LIKE_FRAMES)],
  ['a message that was replaced', withMessageChanged('other')],
  ['a message that was emptied', withMessageChanged('')],
  ['a cause', new Error('outer', { cause: new Error(LIKE_FRAMES) })],
  ['a name that is a sentence', Object.assign(new Error(), { name: 'no such account SECRET' })],
  ['a thrown text', 'SECRET'],
  ['a thrown object', { name: 'SECRET', stack: LIKE_FRAMES }],
])('keeps no text of %s', async (_kind, error) => {
  const { problems } = baseServices();
  problems.add('pay', error);
  const listed = await problems.list();
  expect(listed).toHaveLength(1);
  expect(JSON.stringify(listed)).not.toContain('SECRET');
});

test('bounds an entry, even for an error that is its own cause', async () => {
  const { problems } = baseServices();
  const error = new Error('any');
  Object.assign(error, { cause: error, stack: 'run@moz-extension://id/background.js:1:2\n'.repeat(50) });
  problems.add('loop', error);
  expect(await problems.list()).toMatchObject([
    { types: Array(4).fill('Error'), frames: Array(8).fill('background.js:1:2') },
  ]);
});
