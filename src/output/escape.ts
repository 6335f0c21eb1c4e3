/** Characters that move the cursor, hide text or reorder it. */
const invisible = /[\p{Cc}\u200b\u200e\u200f\u2028-\u202e\u2066-\u2069\ufeff]/gu;

const asEscape = (character: string): string => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`;

/** One line that is safe for a terminal, and for a CI log, where `::` and `##[` start commands. */
export function printable(text: string): string {
  return text.replace(invisible, asEscape).replace(/(?<=^\s*):(?=:)|#(?=#(vso)?\[)/g, asEscape);
}

/** JSON that parses to the same value, and is as safe to print. */
export function jsonText(value: unknown): string {
  const text = JSON.stringify(value, undefined, 2);
  return `${text.replace(/[\x7f-\x9f\u2028-\u202e\u2066-\u2069]|#(?=#(vso)?\[)/g, asEscape)}\n`;
}

const longestRun = (text: string): number =>
  (text.match(/`+/g) ?? []).reduce((most, run) => Math.max(most, run.length), 0);

/** A code span, inside which Markdown, HTML, mentions and links are all plain text. */
export function markdownCode(text: string): string {
  const shown = printable(text);
  const ticks = '`'.repeat(longestRun(shown) + 1);
  return /^[` ]|[` ]$|^$/.test(shown) ? `${ticks} ${shown} ${ticks}` : ticks + shown + ticks;
}

export function markdownBlock(language: string, lines: readonly string[]): string {
  const body = lines.map(printable).join('\n');
  const fence = '`'.repeat(Math.max(3, longestRun(body) + 1));
  return `${fence}${language}\n${body}\n${fence}`;
}

/**
 * A sentence that may contain names. The forges link mentions, references and addresses even when their
 * marks are escaped, so any word with such a mark becomes code.
 */
export function markdownText(text: string): string {
  const risky = /[\\`*_[\]<>&@#~|$]|[:!%^{]\S|\w\.\w|\b[0-9a-f]{7,}\b|[A-Z]-\d|^\//i;
  const words = printable(text).trim().split(/ +/);
  return words
    .map((word, index) =>
      risky.test(word) || (index === 0 && /^[-+=]|^\d+[.)]/.test(word)) ? markdownCode(word) : word,
    )
    .join(' ');
}
