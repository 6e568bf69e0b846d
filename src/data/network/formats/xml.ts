import { Parser } from 'htmlparser2';
import type { GraphBuilder } from './builder.ts';

export interface Element {
  /** Without its namespace prefix. */
  readonly name: string;
  readonly attributes: Readonly<Record<string, string | undefined>>;
  readonly offset: number;
  readonly parent: Element | undefined;
  /** The text directly inside, complete once the element closes. */
  text: string;
}

export interface Visitor {
  readonly open: (element: Element) => void;
  readonly close: (element: Element) => void;
}

const MOST_DEPTH = 200;
const CONTAINERS = new Set(['graph', 'nodes', 'edges']);

/**
 * Streams through the elements, holding only those that are open. The parser expands no entities of a
 * document's own and fetches nothing. It forgives damage, which would lose edges unseen, so that is checked here.
 */
export function walkXml(builder: GraphBuilder, visitor: Visitor): void {
  const { text } = builder.file;
  const damaged = (offset: number, cause: string): never =>
    builder.refuse(offset, cause, 'The file is damaged or cut short. Export or download it again.');
  let current: Element | undefined;
  let depth = 0;
  let selfClosing = false;
  let roots = 0;
  const parser: Parser = new Parser(
    {
      onopentag(tag, attributes) {
        const offset = parser.startIndex;
        if (depth === 0 && roots++ > 0) damaged(offset, 'there is more after the end of the document');
        if (++depth > MOST_DEPTH) damaged(offset, `elements are nested more than ${MOST_DEPTH} deep`);
        const next = text.indexOf('<', offset + 1);
        if (next >= 0 && next < parser.endIndex && Object.keys(attributes).some((key) => /[<"']/.test(key)))
          damaged(offset, `the tag <${tag}> is not finished`);
        selfClosing = text[parser.endIndex - 1] === '/';
        current = { name: tag.slice(tag.indexOf(':') + 1), attributes, offset, parent: current, text: '' };
        visitor.open(current);
      },
      ontext(piece) {
        if (current && (current.text !== '' || piece.trim() !== '')) current.text += piece;
      },
      onclosetag(tag, isImplied) {
        if (!current) return damaged(parser.startIndex, `the tag <${tag}> is not finished`);
        if (isImplied && !selfClosing) damaged(current.offset, `<${current.name}> is never closed`);
        // What is left of a tag that has lost its "<".
        if (current.text !== '' && CONTAINERS.has(current.name))
          damaged(
            current.offset,
            `there is stray text in <${current.name}>: ${current.text.trim().slice(0, 40)}`,
          );
        visitor.close(current);
        selfClosing = false;
        current = current.parent;
        depth--;
      },
    },
    { xmlMode: true },
  );
  parser.end(text);
}
