/** The scenario as text, with completion and with problems marked where they are. */
import {
  acceptCompletion,
  autocompletion,
  moveCompletionSelection,
  selectedCompletion,
  type CompletionContext,
  type CompletionResult,
} from '@codemirror/autocomplete';
import { defaultKeymap, indentLess, indentMore } from '@codemirror/commands';
import { yaml } from '@codemirror/lang-yaml';
import { bracketMatching, HighlightStyle, syntaxHighlighting } from '@codemirror/language';
import { type Diagnostic, lintGutter, lintKeymap, setDiagnostics } from '@codemirror/lint';
import { EditorState, StateEffect, StateField, type Text } from '@codemirror/state';
import { Decoration, type DecorationSet, EditorView, keymap, lineNumbers, tooltips } from '@codemirror/view';
import { tags } from '@lezer/highlight';
import type { JSX } from 'preact';
import { useLayoutEffect, useRef } from 'preact/hooks';
import type { Problem } from '../../base/problem.ts';
import { suggestionsAt } from '../editing/completion.ts';
import { MOST_CHARACTERS_OUTLINED } from '../editing/outline.ts';
import { run } from '../state/run.ts';
import { sentence } from '../state/notice.ts';
import { typeText, work } from '../state/work.ts';

const COLOURS = HighlightStyle.define([
  { tag: tags.definition(tags.propertyName), color: 'var(--accent)' },
  { tag: tags.comment, color: 'var(--muted)', fontStyle: 'italic' },
  { tag: tags.string, color: 'var(--good)' },
  { tag: [tags.separator, tags.brace, tags.squareBracket], color: 'var(--muted)' },
]);

function complete(context: CompletionContext): CompletionResult | null {
  const { state, pos, explicit } = context;
  const word = context.matchBefore(/\p{L}[\p{L}\p{N}_]*/u);
  if ((!word && !explicit) || state.doc.length > MOST_CHARACTERS_OUTLINED) return null;
  const from = word?.from ?? pos;
  return { from, options: suggestionsAt(state.doc.toString(), from, pos), validFor: /^[\p{L}\p{N}_]*$/u };
}

function completeOrIndent(view: EditorView): boolean {
  if (!selectedCompletion(view.state)) moveCompletionSelection(true)(view);
  return acceptCompletion(view) || indentMore(view);
}

const RELEASE_MILLISECONDS = 5000;

/** After Escape, Tab leaves the editor. */
function releaseTab(view: EditorView): boolean {
  view.setTabFocusMode(RELEASE_MILLISECONDS);
  return false;
}

/** Keeps the line's indent, and adds a step under a key that has no value yet. */
function newLine(view: EditorView): boolean {
  const { state } = view;
  const { from } = state.selection.main;
  const before = state.sliceDoc(state.doc.lineAt(from).from, from);
  const indent = `${/^ */.exec(before)?.[0]}${/^[^#]*:\s*(#.*)?$/.test(before) ? '  ' : ''}`;
  view.dispatch(state.replaceSelection(`\n${indent}`), { scrollIntoView: true, userEvent: 'input' });
  return true;
}

const setError = StateEffect.define<Diagnostic | null>();

/** The error's message under its line, where it needs no pointer to be seen. */
const errorInPlace = StateField.define<DecorationSet>({
  create: () => Decoration.none,
  update: (shown, { effects, changes, newDoc }) => {
    const effect = effects.find((each) => each.is(setError));
    if (!effect) return shown.map(changes);
    if (!effect.value) return Decoration.none;
    // A widget here would make Chromium swallow the line break when the user types at the end of the line.
    const line = Decoration.line({ attributes: { 'data-problem': effect.value.message } });
    return Decoration.set(line.range(newDoc.lineAt(effect.value.from).from));
  },
  provide: (field) => EditorView.decorations.from(field),
});

function diagnosticsOf(
  problems: readonly Problem[],
  severity: Diagnostic['severity'],
  text: Text,
): Diagnostic[] {
  return problems.flatMap(({ cause, fix = '', place = {} }) => {
    // A line of a data file is no line of the scenario.
    if (place.file !== undefined || place.line === undefined) return [];
    const line = text.line(Math.min(place.line, text.lines));
    const from = Math.min(line.to, line.from + (place.column ?? 1) - 1);
    const length = /^([\p{L}\p{N}_.-]+|.?)/u.exec(line.text.slice(from - line.from))?.[0].length ?? 0;
    return [{ from, to: from + length, severity, message: `${sentence(cause)} ${fix}` }];
  });
}

/** The editor holds every line break as a line feed. */
function editable(text: string): string {
  return text.replace(/\r\n?/g, '\n');
}

/** Replaces only what differs, so that the cursor and the scroll position stay. */
function follow(view: EditorView): void {
  const [old, text] = [view.state.doc.toString(), editable(work.value.text)];
  if (old === text) return;
  let [from, back] = [0, 0];
  while (from < old.length && old[from] === text[from]) from++;
  while (back < Math.min(old.length, text.length) - from && old.at(-1 - back) === text.at(-1 - back)) back++;
  view.dispatch({ changes: { from, to: old.length - back, insert: text.slice(from, text.length - back) } });
}

export function Editor(): JSX.Element {
  const parent = useRef<HTMLDivElement>(null);
  useLayoutEffect(() => {
    const view = new EditorView({
      parent: parent.current as HTMLElement,
      doc: work.value.text,
      extensions: [
        lintGutter(),
        lineNumbers(),
        yaml(),
        bracketMatching(),
        syntaxHighlighting(COLOURS),
        // With nothing selected at first, Enter after a finished word starts a new line.
        autocompletion({ override: [complete], icons: false, selectOnOpen: false, interactionDelay: 0 }),
        // The panel would clip them.
        tooltips({ parent: document.body }),
        errorInPlace,
        keymap.of([
          { key: 'Tab', run: completeOrIndent, shift: indentLess },
          { key: 'Enter', run: newLine },
          { key: 'Escape', run: releaseTab },
          ...defaultKeymap,
          ...lintKeymap,
        ]),
        EditorState.tabSize.of(2),
        EditorView.lineWrapping,
        EditorView.contentAttributes.of({ 'aria-label': 'The scenario, in YAML', tabindex: '0' }),
        EditorView.updateListener.of(({ docChanged, state }) => {
          if (docChanged && state.doc.toString() !== editable(work.value.text))
            typeText(state.doc.toString());
        }),
      ],
    });
    let marked: unknown[] = [];
    const mark = (): Diagnostic | undefined => {
      const { problem, warnings, status } = run.value;
      if ((status === 'running' && problem) || (marked[0] === problem && marked[1] === warnings))
        return undefined;
      marked = [problem, warnings];
      const errors = diagnosticsOf(problem ? [problem] : [], 'error', view.state.doc);
      const all = [...errors, ...diagnosticsOf(warnings, 'warning', view.state.doc)];
      view.dispatch(setDiagnostics(view.state, all), { effects: setError.of(errors.at(0) ?? null) });
      return errors.at(0);
    };
    const error = mark();
    if (error)
      view.dispatch({
        selection: { anchor: error.from },
        effects: EditorView.scrollIntoView(error.from, { y: 'center' }),
      });
    const endings = [work.subscribe(() => follow(view)), run.subscribe(mark), () => view.destroy()];
    return () => endings.forEach((end) => end());
  }, []);
  return (
    <div class="editor">
      <div ref={parent} />
      <small class="wide-only">
        Ctrl+Space suggests, and Tab accepts or indents. Escape, then Tab, leaves.
      </small>
    </div>
  );
}
