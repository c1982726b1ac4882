/** Reads XML into a small tree with positions. No entity from a DTD is expanded, and nothing outside the text is read. */
import { SaxesParser } from 'saxes';
import { errorAt, type ErrorCode } from '../net/problem.js';
import type { Range } from '../net/source-map.js';
import { FormatError } from './imported.js';

export interface XmlElement {
  /** Without its namespace prefix. */
  readonly name: string;
  readonly attributes: Readonly<Record<string, string | undefined>>;
  readonly children: XmlElement[];
  text: string;
  /** Where the element's name ends, counted from 0. */
  readonly line: number;
  readonly column: number;
}

const deepest = 1000;

export function rangeOfElement({ line, column, name }: XmlElement): Range {
  return { start: { line, character: Math.max(0, column - name.length) }, end: { line, character: column } };
}

export function refuse(element: XmlElement, code: ErrorCode, message: string): never {
  throw new FormatError(errorAt(code, rangeOfElement(element), message));
}

export const childOf = (element: XmlElement | undefined, name: string): XmlElement | undefined =>
  element?.children.find((child) => child.name === name);

/** Elements named in `skipped` are left out, with everything in them. */
export function parseXml(text: string, skipped: ReadonlySet<string> = new Set()): XmlElement {
  const parser = new SaxesParser();
  const document: XmlElement = { name: '', attributes: {}, children: [], text: '', line: 0, column: 0 };
  const open = [document];
  let skipping = 0;
  let line = 0;
  let column = 0;
  const fail = (message: string): never => {
    const position = { line: parser.line - 1, character: Math.max(0, parser.column - 1) };
    throw new FormatError(errorAt('syntax', { start: position, end: position }, message));
  };
  const addText = (part: string): void => {
    const parent = open[open.length - 1];
    const last = parent.children.at(-1);
    if (skipping > 0) return;
    if (!last) parent.text += part;
    // MathML writes the second part of a number behind an empty element.
    else if (last.name === 'sep') last.text += part;
  };

  parser.on('error', ({ message }) => {
    const cause = message.replace(/^\d+:\d+: |\.$/g, '');
    if (cause.startsWith('unclosed tag')) fail(`The file ends inside <${cause.replace(/.*: /, '')}>. It may have been cut short.`);
    fail(
      cause === 'undefined entity'
        ? "This entity is not one of XML's own. Entities from a DTD are never expanded."
        : `This is not well-formed XML: ${cause}.`,
    );
  });
  parser.on('opentagstart', ({ name }) => {
    // The parser has read one character past the name, which may have been a line end.
    [line, column] = parser.column === 0 ? [parser.line - 2, name.length + 1] : [parser.line - 1, parser.column - 1];
  });
  parser.on('opentag', (tag) => {
    const name = tag.name.slice(tag.name.indexOf(':') + 1);
    if (skipping > 0 || skipped.has(name)) return void skipping++;
    if (open.length > deepest) fail(`Elements are nested more than ${deepest} deep.`);
    const element = { name, attributes: tag.attributes, children: [], text: '', line, column };
    open[open.length - 1].children.push(element);
    open.push(element);
  });
  parser.on('closetag', () => (skipping > 0 ? skipping-- : open.pop()));
  parser.on('text', addText);
  parser.on('cdata', addText);
  // White space before the declaration is not XML, but editors leave it there.
  parser.write(text.replace(/^(\s+)(<\?xml[^>]*>)/, '$2$1')).close();
  return document.children[0];
}
