import { pathToFileURL } from 'node:url';
import type { Figure } from './measure';

function describe({ name, value, unit, atMost, atLeast }: Figure): string {
  const number = (figure: number): string => figure.toLocaleString('en', { maximumSignificantDigits: 3 });
  const bounds = [
    atMost === undefined ? '' : ` (at most ${number(atMost)})`,
    atLeast === undefined ? '' : ` (at least ${number(atLeast)})`,
  ];
  return `${name}: ${number(value)} ${unit}${bounds.join('')}`;
}

const bench = (await import(pathToFileURL(process.argv[2] ?? '').href)) as { measure(): Promise<Figure[]> };
for (const figure of await bench.measure()) {
  const holds = figure.value <= (figure.atMost ?? Infinity) && figure.value >= (figure.atLeast ?? -Infinity);
  console.log(`${holds ? 'ok  ' : 'MISS'} ${describe(figure)}`);
  if (!holds) process.exitCode = 1;
}
