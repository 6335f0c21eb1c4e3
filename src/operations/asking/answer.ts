import type { Answer } from '../../model/access.js';

export type PlainAnswer = Pick<Answer, 'verdict' | 'reasons' | 'inactive'>;

/** An answer as data, with its reasons worked out. */
export const plainAnswer = ({ verdict, reasons, inactive }: Answer): PlainAnswer => ({
  verdict,
  reasons,
  ...(inactive && { inactive }),
});
