// Filters as slapd logs them: normalised, and with `?` on what it cannot evaluate.

export const VARIES = '…';

/** No schema has this attribute, so the test is undefined, as the one that it stands for was. */
const UNDEFINED_TEST = '(undefined-test=x)';
const CONSTANTS: Readonly<Record<string, string>> = { true: '(&)', false: '(|)' };

/** The logged filter as a client could send it. */
export function searchableFilter(logged: string): string {
  if (!logged.includes('(?')) return logged;
  return logged
    .replace(
      /\(\?=(\w+)\)/g,
      (_, name: string) => (Object.hasOwn(CONSTANTS, name) && CONSTANTS[name]) || UNDEFINED_TEST,
    )
    .replaceAll('(?', '(');
}

const CLASS_TEST = /\(objectClass=/iy;
const OPENING = 0x28;

function valueShape(value: string): string {
  if (!value.includes('*')) return VARIES;
  return value === '*' ? value : value.replace(/[^*]+/g, VARIES).replace(/(?:\*…){2,}(?=\*)/, '*…');
}

/** Such as `(&(objectClass=person)(mail=…))`. Classes stay, and tests that repeat show once. */
export function filterShape(filter: string): string {
  let shape = '';
  let done = 0;
  let previous = '';
  for (let equals = filter.indexOf('='); equals >= 0; equals = filter.indexOf('=', done)) {
    // Values have their parentheses escaped.
    const end = filter.indexOf(')', equals) + 1 || filter.length;
    let start = equals;
    while (start > done && filter.charCodeAt(start) !== OPENING) start--;
    CLASS_TEST.lastIndex = start;
    const test = CLASS_TEST.test(filter)
      ? filter.slice(start, end)
      : `${filter.slice(start, equals + 1)}${valueShape(filter.slice(equals + 1, end - 1))})`;
    if (start > done || test !== previous) shape += filter.slice(done, start) + test;
    previous = test;
    done = end;
  }
  return shape + filter.slice(done);
}
