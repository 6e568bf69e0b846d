import { countOf, formatNumber } from '../../../base/format.ts';
import { suggest } from '../../../base/suggest.ts';
import type { NetworkFile } from '../network-file.ts';
import type { GraphBuilder } from './builder.ts';
import { withoutEntities } from './entities.ts';
import { type Line, linesOf } from './lines.ts';
import { NUMBER } from './weights.ts';

const SECTIONS = [
  '*network',
  '*vertices',
  '*edges',
  '*arcs',
  '*edgeslist',
  '*arcslist',
  '*matrix',
  '*partition',
  '*vector',
];

interface Section {
  readonly read: (line: Line) => void;
  readonly end?: () => void;
}

/** A network (.net), or a project (.paj) of one network, whose partitions and vectors become attributes. */
export function readPajek(builder: GraphBuilder): NetworkFile {
  let size: number | undefined;
  let firstMode = 0;
  let titles = 0;
  const outside: Section = {
    read: ({ offset }) => {
      if (size === undefined) titles++;
      else
        builder.refuse(offset, 'this line belongs to no section', 'Put a heading such as "*Edges" above it.');
    },
  };
  let section = outside;
  let attribute: string | undefined;
  for (const line of linesOf(builder.file.text)) {
    if (line.text[0] !== '*') {
      section.read(line);
      continue;
    }
    section.end?.();
    section = outside;
    const { offset } = line;
    const [word, ...rest] = line.text.split(/\s+/);
    const heading = word.toLowerCase();
    if (!SECTIONS.includes(heading))
      builder.refuse(offset, `unknown section "${word}"`, suggest(heading, SECTIONS));
    if (heading === '*network') continue;
    if (heading === '*partition' || heading === '*vector') {
      attribute = rest.join(' ').replace(/^"|"$|\.(clu|vec)$/g, '') || heading.slice(1);
    } else if (size === undefined) {
      if (heading !== '*vertices' || !/^\d+$/.test(rest[0] ?? ''))
        builder.refuse(offset, 'the number of nodes is missing', 'Start with a line such as "*Vertices 62".');
      size = Number(rest[0]);
      builder.declareNumbered(size);
      firstMode = /^\d+$/.test(rest[1] ?? '') ? Number(rest[1]) : 0;
      if (firstMode > size)
        builder.refuse(offset, `the first mode has ${rest[1]} of the ${size} nodes`, 'Correct this line.');
      for (let node = 0; firstMode > 0 && node < size; node++)
        builder.setAttribute(node, 'mode', node < firstMode ? '1' : '2');
      section = vertices(builder);
    } else if (heading === '*vertices') {
      const name =
        attribute ?? builder.refuse(offset, 'this is a second network', 'Keep one network in each file.');
      section = values(builder, size, line, (node, text) => builder.setAttribute(node, name, text));
      attribute = undefined;
    } else {
      section = heading === '*matrix' ? matrix(builder, size, firstMode, line) : links(builder, heading);
    }
  }
  section.end?.();
  const format = [
    firstMode > 0 ? 'two-mode Pajek' : 'Pajek',
    ...(titles > 0 ? [`${countOf(titles, 'title line')} skipped`] : []),
  ].join(', ');
  return builder.finish({ format, label: 'label', edgeDefaults: new Map([['weight', '1']]) });
}

function vertices(builder: GraphBuilder): Section {
  return {
    read: ({ text, offset }) => {
      builder.hasTimes ||= hasIntervals(text);
      const [, number, quoted, bare = ''] = /^(\S+)\s*(?:"([^"]*)"|(\S+))?/.exec(text) ?? [];
      if (bare.startsWith('"')) builder.refuse(offset, 'a quote is never closed', 'Add the closing quote.');
      builder.setAttribute(builder.numbered(number, offset), 'label', withoutEntities(quoted ?? bare));
    },
  };
}

function links(builder: GraphBuilder, heading: string): Section {
  const isArc = heading.startsWith('*arcs');
  const isList = heading.endsWith('list');
  return {
    read: ({ text, offset }) => {
      builder.hasTimes ||= hasIntervals(text);
      // A number and a colon name the relation that an edge belongs to.
      const [first, ...rest] = text.replace(/^\d+:\s*/, '').split(/\s+/);
      const source = builder.numbered(first, offset);
      for (const target of isList ? rest : [rest.at(0)])
        builder.addEdge(source, builder.numbered(target, offset), isArc, offset);
      // Letters after the two nodes say how the edge is drawn.
      if (!isList && /^[-+.\d]/.test(rest[1] ?? '')) builder.setEdgeAttribute('weight', rest[1], offset);
    },
  };
}

/** A temporal network ends a line with when its node or edge is there, as in [1-5,9-*]. */
function hasIntervals(text: string): boolean {
  return text.includes('[') && /\s\[\s*\d[\d\s,*-]*\]/.test(text.replace(/"[^"]*"/g, ''));
}

/** In a two-mode network, the rows are the nodes of the first mode and the columns those of the second. */
function matrix(builder: GraphBuilder, size: number, firstMode: number, heading: Line): Section {
  const columns = size - firstMode;
  return values(builder, (firstMode || size) * columns, heading, (cell, text, offset) => {
    if (Number(text) === 0) return;
    builder.addEdge(Math.floor(cell / columns), firstMode + (cell % columns), firstMode === 0, offset);
    builder.setEdgeAttribute('weight', text, offset);
  });
}

/** Exactly `count` numbers, on any number of lines. */
function values(
  builder: GraphBuilder,
  count: number,
  heading: Line,
  take: (index: number, text: string, offset: number) => void,
): Section {
  let index = 0;
  return {
    read: ({ text, offset }) => {
      for (const field of text.split(/\s+/)) {
        if (!NUMBER.test(field))
          builder.refuse(offset, `"${field}" is not a number`, 'Write a number such as 2 or 0.5.');
        if (index++ < count) take(index - 1, field, offset);
      }
    },
    end: () => {
      if (index === count) return;
      const cause = `this section has ${formatNumber(index)} values, and needs ${formatNumber(count)}`;
      builder.refuse(heading.offset, cause, 'Check the number of vertices, and that the file is whole.');
    },
  };
}
