// The words and marks of plain YAML. Whatever needs more of YAML than these is declined, and `yaml` reads it.

/** Thrown to leave a document to `yaml`. There is one, so that no stack is recorded. */
export const declined = new Error('The quick reader does not read this document.');

export const [newline, space, doubleQuote, hash, singleQuote, comma, dash, colon] = [
  10, 32, 34, 35, 39, 44, 45, 58,
] as const;
export const [openList, closeList, openMap, closeMap] = [91, 93, 123, 125] as const;

const tableOf = (characters: string): Uint8Array =>
  Uint8Array.from({ length: 128 }, (_, code) => Number(characters.includes(String.fromCharCode(code))));

const cannotStart = tableOf('\n ,[]{}#&*!|>\'"%@`');
const startsBeforeWord = tableOf('-?:');
const endsInBlock = tableOf('\n ');
const endsInFlow = tableOf('\n ,[]{}');

/** For each list or mapping, where its items start, or its keys. */
export type Places = Map<object, { readonly offset: number; readonly key?: string }[]>;

/** A place in one document, which ends with a line break. */
export class Scanner {
  at = 0;
  /** Where the last line that `nextLine` found starts its content, or -1 at the end. */
  indent = 0;
  /** Words, marks, gaps and line breaks so far, as `yaml` counts them. */
  private tokens = 0;

  constructor(
    readonly text: string,
    private readonly mostTokens: number,
    /** Filled if it is given. */
    private readonly places?: Places,
  ) {}

  get code(): number {
    return this.text.charCodeAt(this.at);
  }

  note(holder: object, offset: number, key?: string): void {
    if (this.places && !this.places.get(holder)?.push({ offset, key }))
      this.places.set(holder, [{ offset, key }]);
  }

  /** Whether this is a mark with a gap after it. */
  sees(mark: number): boolean {
    return this.code === mark && endsInBlock[this.text.charCodeAt(this.at + 1)] === 1;
  }

  /** Steps over a mark, and the spaces after it. */
  pass(): void {
    this.at++;
    if (++this.tokens > this.mostTokens) throw declined;
    if (this.at < this.text.length) this.passSpaces();
  }

  private passSpaces(): void {
    if (this.code !== space) return;
    this.tokens++;
    while (this.code === space) this.at++;
  }

  /** `#31` may have been meant as a value, and so may `#abc` after one. */
  private passComment(ownLine: boolean): void {
    const next = this.text.charCodeAt(this.at + 1);
    const isSpaced = this.text.charCodeAt(this.at - 1) === space && endsInBlock[next] === 1;
    if (ownLine ? next >= 48 && next <= 57 : !isSpaced) throw declined;
    this.tokens++;
    this.at = this.text.indexOf('\n', this.at);
  }

  /** From the start of a line, goes to the first content on it or below it. */
  toContent(comments = true): void {
    for (; this.at < this.text.length; this.at++) {
      const start = this.at;
      this.passSpaces();
      if (comments && this.code === hash) this.passComment(true);
      if (this.code !== newline) {
        this.indent = this.at - start;
        return;
      }
      if (++this.tokens > this.mostTokens) throw declined;
    }
    this.indent = -1;
  }

  /** Nothing but a comment may be left on this line. */
  nextLine(comments = true): void {
    if (comments && this.code === hash) this.passComment(false);
    if (this.code !== newline) throw declined;
    this.at++;
    this.tokens++;
    this.toContent(comments);
  }

  /** Text on one line, and the spaces after it. */
  scalar(inFlow: boolean): string {
    const { code } = this;
    const value = code === doubleQuote || code === singleQuote ? this.quoted(code) : this.plain(inFlow);
    this.passSpaces();
    return value;
  }

  private quoted(quote: number): string {
    const { text } = this;
    const start = this.at + 1;
    let end = start;
    for (; ; end++) {
      const code = text.charCodeAt(end);
      if (code === newline || (code === 92 && quote === doubleQuote)) throw declined;
      if (code !== quote) continue;
      if (quote === singleQuote && text.charCodeAt(end + 1) === quote) end++;
      else break;
    }
    this.at = end + 1;
    this.tokens++;
    const value = text.slice(start, end);
    return quote === singleQuote ? value.replaceAll("''", "'") : value;
  }

  private plain(inFlow: boolean): string {
    const { text, at: start, code: first } = this;
    const ends = inFlow ? endsInFlow : endsInBlock;
    if (first >= 128) {
      // Typographic quotes and unusual spaces.
      if (/[\u2018-\u201e\s]/.test(text.charAt(start))) throw declined;
    } else if (cannotStart[first] === 1) throw declined;
    else if (startsBeforeWord[first] === 1 && !/\w/.test(text.charAt(start + 1))) throw declined;

    let end = start + 1;
    for (let at = end; ; at++) {
      const code = text.charCodeAt(at);
      if (code === space) continue;
      if (code < 128) {
        if (ends[code] === 1 || (code === hash && at > end)) break;
        if (code === colon && ends[text.charCodeAt(at + 1)] === 1) break;
      }
      end = at + 1;
    }
    this.at = end;
    this.tokens += 2;
    const value = text.slice(start, end);
    return text.charCodeAt(end - 1) < 128 ? value : value.trim();
  }
}
