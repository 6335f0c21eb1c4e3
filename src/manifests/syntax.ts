import type { YAMLError } from 'yaml';

export interface Fault {
  readonly offset: number;
  readonly message: string;
}

const conflict =
  'this is a merge-conflict marker. Keep one side of the conflict, and delete the marker lines.';
const hardSpace = 'this is a non-breaking space, which YAML does not count as a space. Type an ordinary one.';

export function findConflict(text: string, markers = /^(<{7}|>{7}|\|{7})( |$)|^={7}$/m): Fault | undefined {
  // A search for plain text is far quicker than trying every line.
  if (![...'<>|='].some((sign) => text.includes(sign.repeat(7)))) return undefined;
  const marker = markers.exec(text);
  return marker ? { offset: marker.index, message: conflict } : undefined;
}

/** Faults that YAML would read as something else, or report far from their cause. */
export function findTextFault(text: string): Fault | undefined {
  const marker = findConflict(text);
  if (marker) return marker;
  const space = /[\u00a0\u3000]/.test(text)
    ? /^ *(-|(- )?[a-z]\w*:)?[\u00a0\u3000][^\n]*\S/m.exec(text)
    : null;
  if (space) return { offset: space.index + space[0].search(/[\u00a0\u3000]/), message: hardSpace };
  return undefined;
}

/** Rewords the parser's complaint around its usual cause. */
export function explainSyntaxError(error: YAMLError, text: string): Fault {
  const offset = error.pos[0];
  const lineStart = text.lastIndexOf('\n', offset - 1) + 1;
  const line = text.slice(lineStart, lineStart + 2000).split('\n', 1)[0] ?? '';
  const fault = (message: string): Fault => ({ offset, message });
  if (error.code === 'TAB_AS_INDENT' || /^ *\t/.test(line)) {
    return fault('this line is indented with a tab, which YAML forbids. Indent with spaces.');
  }
  if (line.startsWith('```')) return fault('this line is from Markdown, not YAML. Delete it.');
  if (/^ *-[^\s-]/.test(line)) return fault('the dash of a list item needs a space after it. Add one.');
  if (error.code === 'BLOCK_AS_IMPLICIT_KEY' && /^ *- [^:]*$/.test(line))
    return fault('this list item is out of line. Indent its dash like the others in the list.');
  switch (error.code) {
    case 'BAD_ALIAS':
    case 'BAD_SCALAR_START':
      return fault('a value that starts with *, @, % or ` must be quoted, as in "*72".');
    case 'BLOCK_AS_IMPLICIT_KEY':
      return fault(
        'a value that contains ": " must be quoted. If these are two fields, indent them alike on lines of their own.',
      );
    case 'BAD_DQ_ESCAPE':
      return fault(
        "a backslash inside double quotes starts an escape. Use single quotes, as in 'DOMAIN\\ana'.",
      );
    default:
      return fault(
        `this is not valid YAML: ${error.message}. Check the indentation, quotes and brackets here and just above; a value that starts with # or * must be quoted.`,
      );
  }
}
