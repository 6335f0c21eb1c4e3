import type { AccessReview } from '../../model/access-review.js';
import { RingfenceError } from '../../model/problems.js';

export type ReportForm = 'html' | 'csv';

/** A review as a file's text, in pieces: a large site's CSV would not fit one string. `writeFile` takes them. */
export async function renderReport(
  review: AccessReview,
  form: ReportForm,
  warn: (message: string) => void = () => {},
): Promise<Iterable<string>> {
  // Only this command needs the page's script and the CSV writer.
  if (form === 'csv') return (await import('./csv.js')).reportCsv(review, warn);
  if (form === 'html') return [(await import('./html.js')).reportHtml(review)];
  throw new RingfenceError(`a report is "html" or "csv", not "${String(form)}".`);
}
