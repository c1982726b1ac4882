import { readdirSync, readFileSync } from 'node:fs';
import path from 'node:path';
import { expect, test } from 'vitest';

const files = ['engine', 'language', 'library', 'server', 'cli', 'client'].flatMap((folder) =>
  readdirSync(folder, { recursive: true }).flatMap((file) => (file.endsWith('.ts') ? path.join(folder, file) : [])),
);
const importsOf = new Map(
  files.map((file) => [
    file,
    [...readFileSync(file, 'utf8').matchAll(/(?:from |import\()'(\.[^']*)\.js'/g)].map(([, to]) =>
      path.join(path.dirname(file), `${to}.ts`),
    ),
  ]),
);

test('there is no import cycle, not even of types', () => {
  const [done, cycles] = [new Set(), []];
  const visit = (file, trail) => {
    if (trail.includes(file)) return cycles.push([...trail.slice(trail.indexOf(file)), file].join(' > '));
    if (!done.has(file)) for (const next of importsOf.get(file)) visit(next, [...trail, file]);
    return done.add(file);
  };
  for (const file of files) visit(file, []);
  expect([cycles, importsOf.get(path.join('cli', 'main.ts')).length > 10]).toEqual([[], true]);
});
