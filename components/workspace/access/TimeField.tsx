'use client';
import type { ReactNode } from 'react';
import { failed, parsed, type Parsed } from '@/lib/ldap/parsed';
import { TextField } from '@/components/shared/pickers/TextField';
import { useUrlParameters } from '@/components/workspace/questions/use-url-parameters';

const ISO_TIME = /^\d{4}-\d\d-\d\d(T\d\d:\d\d(:\d\d(Z|[+-]\d\d:\d\d)?)?)?$/;

/** Takes a space for ISO 8601's `T` too. */
function toTime(text: string): Parsed<string> {
  const time = text.trim().replace(' ', 'T');
  return ISO_TIME.test(time) && !Number.isNaN(Date.parse(time))
    ? parsed(time)
    : failed('Give a date such as `2030-01-31`, or `2030-01-31 09:00`.', 0, text.length);
}

/** When the URL's question is asked. Undefined is now. */
export function useTime(): string | undefined {
  const time = toTime(useUrlParameters().text('at').value);
  return time.ok ? time.value : undefined;
}

export function TimeField(): ReactNode {
  const at = useUrlParameters().text('at');
  return (
    <TextField label="Date and time, in UTC" placeholder="now" parse={toTime} {...at} className="w-44" />
  );
}
