import type { ComparedReview } from '../since';
import { reviewAsCsv } from './csv';
import { reviewAsHtml } from './html';
import { reviewAsText } from './text';

/** JSON leaves these control characters as they are, and a terminal would obey them. */
const RAW_CONTROLS = /[\u007f-\u009f]/g;

function reviewAsJson(review: ComparedReview): string {
  const escape = (char: string): string => `\\u00${char.charCodeAt(0).toString(16)}`;
  return `${JSON.stringify(review, null, 2).replace(RAW_CONTROLS, escape)}\n`;
}

const WRITERS = { text: reviewAsText, json: reviewAsJson, csv: reviewAsCsv, html: reviewAsHtml };

export type ReviewFormat = keyof typeof WRITERS;

export function exportReview(review: ComparedReview, format: ReviewFormat): string {
  return WRITERS[format](review);
}
