import { parseDocument } from 'yaml';
import { isObject, type JsonObject } from '../../model/json.js';
import { loose } from '../../model/names.js';
import { RingfenceError, type Diagnostic } from '../../model/problems.js';
import { positionIn, startOf } from '../decode.js';
import type { Raw } from '../values.js';
import { UnsafeEdit, editDocument, offsetOf, valueOf, type ValueEdit } from './document.js';
import { endOf } from './entries.js';
import { below } from './render.js';
import { lineEndOf, plainText, splitDocuments, spliced, wholeLines } from './source.js';

/** A manifest, as its file names it. */
export interface DocumentName {
  readonly kind: string;
  readonly name: string;
}

export type Edit = { readonly file: string } & (
  | /** Without `document`, it is the file's first, as in ringfence.yaml. */ (ValueEdit & {
      readonly document?: DocumentName;
    })
    /** At the end of the file, which is made if need be. */
  | { readonly action: 'addDocument'; readonly value: JsonObject }
  /** A file that is left empty is deleted. */
  | { readonly action: 'removeDocument'; readonly document: DocumentName }
);

interface Piece {
  /** As it was read, which is what the line of an error refers to. */
  readonly original: string;
  saved: string;
  value: Raw | undefined;
}

const keyOf = ({ kind, name }: DocumentName): string => `${loose(kind)}/${name.normalize()}`;

function nameOf(value: Raw | undefined): string {
  const { kind, metadata } = isObject(value) ? value : ({} as JsonObject);
  const name = isObject(metadata) ? metadata.name : undefined;
  return typeof kind === 'string' && typeof name === 'string' ? keyOf({ kind, name }) : '';
}

/** Comments at the top of a file, and those after the document, may be about more than it, so they stay. */
function withoutDocument(saved: string, lineEnd: string): string {
  const text = plainText(saved);
  const { contents } = parseDocument(text, { schema: 'failsafe', uniqueKeys: false, keepSourceTokens: true });
  if (contents === null) return saved;
  const start = text.startsWith('---') ? 0 : contents.range[0];
  return spliced(saved, [wholeLines(text, start, endOf(text, contents))], lineEnd);
}

function withDocuments(saved: string, values: readonly JsonObject[], lineEnd: string): string {
  if (values.length === 0) return saved;
  const text = plainText(saved);
  const isOpen = `\n${text.trimEnd()}`.endsWith('\n---') || !/^ *[^\s#]/m.test(text);
  const opening = (text === '' || text.endsWith('\n') ? '' : '\n') + (isOpen ? '' : '---\n');
  const documents = values.map((value) => `${below(value, '')?.join('\n') ?? '{}'}\n`);
  return saved + (opening + documents.join('---\n')).replaceAll('\n', lineEnd);
}

/** A file's text after its edits, which are made in order. It throws with every edit that cannot be made. */
export function editText(file: string, saved: string, edits: readonly Edit[]): string {
  const usual = lineEndOf(saved) ?? '\n';
  const pieces = splitDocuments(saved).map((text): Piece => ({
    original: text,
    saved: text,
    value: valueOf(text),
  }));
  const named = new Map(pieces.toReversed().map((piece) => [nameOf(piece.value), piece]));
  const faults: Diagnostic[] = [];
  for (const edit of edits) {
    if (edit.action === 'addDocument') continue;
    const { document } = edit;
    const piece = document ? named.get(keyOf(document)) : pieces.find(({ value }) => value !== undefined);
    if (piece?.value === undefined) {
      const what = document ? `${document.kind} "${document.name}"` : 'a document';
      const message = `no file was changed, because this one does not hold ${what} that can be read. Run "ringfence validate", and try again.`;
      faults.push({ severity: 'error', message, position: startOf(file) });
      continue;
    }
    const lineEnd = lineEndOf(piece.saved) ?? usual;
    try {
      const edited =
        edit.action === 'removeDocument'
          ? { saved: withoutDocument(piece.saved, lineEnd), value: undefined }
          : editDocument(piece.saved, piece.value, edit, lineEnd);
      Object.assign(piece, edited);
    } catch (error) {
      if (!(error instanceof UnsafeEdit)) throw error;
      const above = plainText(
        pieces
          .slice(0, pieces.indexOf(piece))
          .map(({ original }) => original)
          .join(''),
      );
      const offset = above.length + offsetOf(plainText(piece.original), error.path);
      faults.push({
        severity: 'error',
        message: error.message,
        position: positionIn(plainText(saved), offset, file),
      });
    }
  }
  if (faults.length > 0) throw new RingfenceError(faults);
  const added = edits.flatMap((edit) => (edit.action === 'addDocument' ? [edit.value] : []));
  return withDocuments(pieces.map((piece) => piece.saved).join(''), added, usual);
}
