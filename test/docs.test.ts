import { existsSync, readdirSync, readFileSync } from 'node:fs';
import path from 'node:path';
import { expect, test } from 'vitest';
import { errorCodes, findingCodes } from '../engine/net/problem.js';
import { lowered } from './support/nets.js';

const pages = [
  'README.md',
  ...['docs', 'media/walkthrough'].flatMap((folder) => readdirSync(folder).map((file) => path.join(folder, file))),
];
const read = (page) => readFileSync(page, 'utf8');
const anchorsOf = (page) =>
  [...read(page).matchAll(/^#+ (.*)/gm)].map(([, title]) =>
    title
      .toLowerCase()
      .replace(/[^\w -]/g, '')
      .replaceAll(' ', '-'),
  );

test('every net in the documentation is valid', () => {
  const nets = pages.flatMap((page) => [...read(page).matchAll(/```petri\n([^]*?)```/g)].map(([, text]) => text));
  expect(nets.length).toBeGreaterThan(4);
  for (const text of nets) expect(lowered(text).errors).toEqual([]);
});

test('every link leads somewhere', () => {
  const broken = pages.flatMap((page) =>
    [...read(page).matchAll(/\]\(([^)#:]*)(?:#([^)]*))?\)/g)]
      .filter(([, file, anchor]) => {
        const target = file ? path.join(path.dirname(page), file) : page;
        return !existsSync(target) || (anchor && !anchorsOf(target).includes(anchor));
      })
      .map(([link]) => `${page} ${link}`),
  );
  expect(broken).toEqual([]);
});

test('every diagnostic code has its entry', () => {
  expect(anchorsOf('docs/diagnostics.md').slice(1)).toEqual([...errorCodes, ...findingCodes]);
});
