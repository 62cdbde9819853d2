const TIME =
  /^(\d{4})(\d\d)(\d\d)([01]\d|2[0-3])(?:([0-5]\d)([0-5]\d|60)?)?(?:[.,](\d+))?(?:Z|([+-])([01]\d|2[0-3])([0-5]\d)?)$/;
const CSN = /^(\d{14})(\.\d{6})?Z#([0-9a-f]{6})#([0-9a-f]{2,3})#([0-9a-f]{6})$/i;

/** The time in UTC with seconds, or undefined if it is invalid. As in slapd, a fraction is always of a second. */
export function normalizeTime(text: string): string | undefined {
  const match = TIME.exec(text);
  if (!match) return undefined;
  const [
    ,
    year,
    month,
    day,
    hour,
    minute = 0,
    second = '00',
    fraction = '',
    sign,
    zoneHour = 0,
    zoneMinute = 0,
  ] = match;
  const date = new Date(0);
  date.setUTCFullYear(Number(year), Number(month) - 1, Number(day));
  if (date.getUTCMonth() !== Number(month) - 1) return undefined;
  const offset = (sign === '-' ? -1 : 1) * (Number(zoneHour) * 60 + Number(zoneMinute));
  date.setUTCHours(Number(hour), Number(minute) - offset);
  if (date.getUTCFullYear() < 0 || date.getUTCFullYear() > 9999) return undefined;
  const digits = fraction.replace(/0+$/, '');
  return `${date.toISOString().slice(0, 16).replace(/\D/g, '')}${second}${digits && `.${digits}`}Z`;
}

/** Brings the shorter change sequence numbers of 2.3 into today's form. */
export function normalizeCsn(text: string): string | undefined {
  const match = CSN.exec(text);
  if (!match) return undefined;
  const [, time = '', micros = '.000000', count = '', server = '', change = ''] = match;

  return `${time}${micros}Z#${[count, server.padStart(3, '0'), change].join('#').toLowerCase()}`;
}

/** A generalized time as milliseconds since 1970, or undefined if it is invalid. */
export function timeToMillis(text: string): number | undefined {
  const iso = normalizeTime(text)?.replace(/^(\d{4})(\d\d)(\d\d)(\d\d)(\d\d)/, '$1-$2-$3T$4:$5:');
  return iso === undefined ? undefined : Date.parse(iso.replace(/:60(?=[.Z])/, ':59'));
}

/** A generalized time in whole seconds, or with `microseconds` as its fraction. */
export function formatTime(millis: number, microseconds?: number): string {
  const fraction = microseconds === undefined ? '' : `.${String(microseconds).padStart(6, '0')}`;
  return `${new Date(millis).toISOString().slice(0, 19).replace(/\D/g, '')}${fraction}Z`;
}
