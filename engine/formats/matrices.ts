/** libpnet's matrices as text: the call of `pnet_new` in C, or JSON with a list of rows under each matrix's name. */
import { fail, fileStart } from './imported.js';
import { matrixNames, type Matrices, type Matrix } from './pnet.js';
import { Scanner, type Word } from './scanner.js';

const events: readonly string[] = ['none', 'pos_edge', 'neg_edge', 'any_edge'];

function cell(words: Scanner): number {
  const event = events.indexOf(words.next.text.replace(/^pnet_event_|"/g, ''));
  return event >= 0 ? words.take() && event : Number(words.expect(/^-?\d{1,10}$/, 'a whole number').text);
}

function dense({ range }: Word, rows: number, columns: number, values: readonly number[]): Matrix {
  if (rows < 0 || columns < 0 || values.length !== rows * columns)
    fail(
      range,
      `A matrix of ${rows} rows and ${columns} columns needs ${rows * columns} values, but this has ${values.length}.`,
      'invalid-value',
    );
  return {
    rows,
    columns,
    cells: values.flatMap((value, at) => (value === 0 ? [] : [[Math.floor(at / columns), at % columns, value] as const])),
  };
}

function readCall(words: Scanner): Matrices {
  const matrices: Matrices = {};
  for (const name of matrixNames.slice(0, 8)) {
    words.expect(name === matrixNames[0] ? '(' : ',');
    if (words.accept('NULL')) continue;
    const maker = words.expect(/^pnet_\w+_new$/, `the call that makes ${name}, or NULL`);
    const [columns, ...rest] = words.expect('(') && words.list(')', () => cell(words));
    matrices[name] = name.endsWith('_map') ? dense(maker, rest[0], columns, rest.slice(1)) : dense(maker, 1, columns, rest);
  }
  return matrices;
}

export function readMatrices(text: string): Matrices {
  const words = new Scanner(text, /\s+|\/\/.*|\/\*[^]*?\*\/|("(?:[^"\\\n]|\\.)*"|-?\w+|[^])/g);
  const matrices: Matrices = {};
  const isJson = words.next.text === '{';
  while (words.next.text !== '') {
    const word = words.take();
    if (!isJson && word.text === 'pnet_new') return readCall(words);
    const name = matrixNames.find((each) => word.text === `"${each}"`);
    if (!isJson || !name || !words.accept(':') || words.accept('null')) continue;
    const rows = words.expect('[') && words.list(']', () => words.expect('[') && words.list(']', () => cell(words)));
    if (rows.some(({ length }) => length !== rows[0].length))
      fail(word.range, 'The rows of this matrix differ in length.', 'invalid-value');
    matrices[name] = dense(word, rows.length, rows[0]?.length ?? 0, rows.flat());
  }
  if (isJson && !/\}\s*$/.test(text)) fail(words.next.range, "The file ends before its closing '}'. It may have been cut short.");
  return isJson ? matrices : fail(fileStart, 'This file has no call of pnet_new.');
}
