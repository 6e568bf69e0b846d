/** The slips that people make most in YAML, each found on its own line. The parser notices them later, or not at all. */

export interface SyntaxSlip {
  readonly offset: number;
  readonly cause: string;
  readonly fix: string;
}

const NAME = String.raw`\p{L}[\p{L}\p{N}_.]*`;
const CLOSERS: Record<string, string | undefined> = { '{': '}', '[': ']' };

/** A line with its quoted text and its comment blanked, so that offsets stay. */
function bare(line: string): string {
  return line
    .replace(/(?<=^|[\s[{,:])(["'])(?:(?!\1).)*\1/g, (quoted) => 'q'.repeat(quoted.length))
    .replace(/(^|\s)#.*/, '');
}

/** `sigma 1/3`, `gamma = 1/5` or `gamma:1/5`, where a key and its value belong. */
function keyWithoutColon(line: string): Omit<SyntaxSlip, 'offset'> | undefined {
  if (/:(\s|$)/.test(line)) return undefined;
  const [, name, between, value] =
    new RegExp(String.raw`^ *(${NAME})(\s*[=:]\s*|\s+|$)(.*)`, 'u').exec(line) ?? [];
  if (name === undefined) return undefined;
  const sign = between.trim();
  const cause =
    sign === '='
      ? `"${name}" needs a colon, and not "="`
      : sign === ':'
        ? `the colon after "${name}" needs a space after it`
        : `"${name}" needs a colon after it`;
  return { cause, fix: `Write ${`${name}: ${value}`.trim().slice(0, 60)}` };
}

/** The first slip in a text, looking at keys only on the lines for which `isSuspect` holds. */
export function findSyntaxSlip(text: string, isSuspect: (line: number) => boolean): SyntaxSlip | undefined {
  const open: { bracket: string; offset: number; indent: number }[] = [];
  const unclosed = ({ bracket, offset }: (typeof open)[number]): SyntaxSlip => ({
    offset,
    cause: `this "${bracket}" is never closed`,
    fix: `Add "${CLOSERS[bracket]}" after its last item.`,
  });
  // Lines that are indented beyond this go on with the value before them.
  let [offset, valueIndent] = [0, Infinity];
  for (const [number, whole] of text.split('\n').entries()) {
    const [line, start] = [bare(whole), offset];
    const indent = line.search(/\S/);
    offset += whole.length + 1;
    if (indent < 0) continue;
    const last = open.at(-1);
    if (last && indent <= open[0].indent && !/^\s*[\]}]/.test(line) && open[0].offset > open[0].indent)
      return unclosed(last);
    if (!last && indent > valueIndent) continue;
    const slip = !last && isSuspect(number + 1) ? keyWithoutColon(line) : undefined;
    if (slip) return { ...slip, offset: start + indent };
    const isFlow = last !== undefined || /^\s*(- +)*([^[\]{}]*?: +)?[[{]/.test(line);
    valueIndent = !isFlow && /^\s*[^-\s].*: +[^&\s]/.test(line) ? indent : Infinity;
    for (const { 0: bracket, index } of isFlow ? line.matchAll(/[[\]{}]/g) : []) {
      const top = open.at(-1);
      if (CLOSERS[bracket]) open.push({ bracket, offset: start + index, indent });
      else if (!top)
        return {
          offset: start + index,
          cause: `this "${bracket}" closes nothing`,
          fix: `Remove it, or add the "${bracket === '}' ? '{' : '['}" that goes with it.`,
        };
      else if (CLOSERS[top.bracket] !== bracket) return unclosed(top);
      else open.pop();
    }
    const stray = !isFlow && /:.*}\s*$/.test(line) && !line.includes('{');
    if (stray && isSuspect(number + 1))
      return {
        offset: start + line.lastIndexOf('}'),
        cause: 'this "}" closes nothing',
        fix: 'Add the "{" that goes with it.',
      };
  }
  const last = open.at(-1);
  return last && unclosed(last);
}

/** A key such as `I:10` or `I = 10` between braces, which has swallowed its value. */
export function swallowedValue(key: string): Omit<SyntaxSlip, 'offset'> | undefined {
  return new RegExp(String.raw`^${NAME}(\s*[=:]|\s+[\d.])`, 'u').test(key) ? keyWithoutColon(key) : undefined;
}
