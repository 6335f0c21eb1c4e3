import { RingfenceError } from './problems.js';

/** A calendar day, written `2027-01-31`. Days compare as text. */
export type Day = string;

const midnight = (day: Day): Date => new Date(`${day}T00:00:00Z`);

export function isDay(text: string): boolean {
  if (!/^\d{4}-\d\d-\d\d$/.test(text)) return false;
  const date = midnight(text);
  return !Number.isNaN(date.getTime()) && date.toISOString().startsWith(text);
}

export function addDays(day: Day, count: number): Day {
  return new Date(midnight(day).getTime() + count * 86_400_000).toISOString().slice(0, 10);
}

/** Where no day stands for "no end". */
export function earlier(a: Day | undefined, b: Day | undefined): Day | undefined {
  return a === undefined || (b !== undefined && b < a) ? b : a;
}

export function isTimeZone(name: string): boolean {
  try {
    dayAt(new Date(0), name);
    return true;
  } catch {
    return false;
  }
}

/** The day that a wall calendar in `timeZone` shows at that moment. */
export function dayAt(moment: Date, timeZone = 'UTC'): Day {
  // Loading the time zone data takes longer than a small plan.
  if (timeZone === 'UTC') return moment.toISOString().slice(0, 10);
  const format = new Intl.DateTimeFormat('en-US', {
    timeZone,
    year: 'numeric',
    month: '2-digit',
    day: '2-digit',
  });
  const parts = new Map(format.formatToParts(moment).map(({ type, value }) => [type, value]));
  return `${parts.get('year')}-${parts.get('month')}-${parts.get('day')}`;
}

/** The days that someone may have meant by text that is not one. */
export function readingsOf(text: string): Day[] {
  const [a = '', b = '', c = ''] =
    /^(\d{1,4})[-/. ]+(\d\d?)[-/. ]+(\d{1,4})(?:$|[T ])/.exec(text)?.slice(1) ?? [];
  const year = c.length === 2 ? `20${c}` : c;
  const orders =
    a.length === 4
      ? [[a, b, c]]
      : [
          [year, a, b],
          [year, b, a],
        ];
  return [...new Set(orders.map((parts) => parts.map((part) => part.padStart(2, '0')).join('-')))]
    .filter(isDay)
    .sort();
}

/** Why `text`, which is no day, is refused, and what to write. */
export function whyNoDay(text: string): string {
  const shown = `"${text.slice(0, 40)}"`;
  const [first, second] = readingsOf(text);
  if (second !== undefined)
    return `${shown} could be read two ways. Write it as year-month-day: ${first} or ${second}.`;
  if (first !== undefined) return `${shown} is not written as year-month-day. Write ${first}.`;
  return `${shown} is not a day of the calendar. Write it as year-month-day, such as 2027-01-31.`;
}

/** The value of a command's option. */
export function checkedDay(text: string, option: string): Day {
  if (isDay(text)) return text;
  throw new RingfenceError(`${option}: ${whyNoDay(text)}`);
}
