import { failed, parsed, type Parsed } from '../parsed';
import type { AttributeDescription, AttributeType } from './types';

export const DESCRIPTION_PATTERN = /^(?:[a-z][a-z0-9-]*|\d+(?:\.\d+)*)(?:;[a-z0-9=*-]+)*$/i;

const descriptions = new WeakMap<AttributeType, Map<string, AttributeDescription>>();

/** The one description of `type` with these options. */
export function descriptionOf(type: AttributeType, given: readonly string[] = []): AttributeDescription {
  const options = [...new Set(given.map((option) => option.toLowerCase()))].sort();
  const name = [type.name, ...options].join(';');
  let known = descriptions.get(type);
  if (!known) descriptions.set(type, (known = new Map<string, AttributeDescription>()));
  let description = known.get(name);
  if (!description) known.set(name, (description = { type, options, name }));
  return description;
}

/** Whether `option` is the defined one or, where that ends in `-` or `=`, starts with it. */
export function isOptionOf(defined: string, option: string): boolean {
  return /[-=]$/.test(defined) ? option.startsWith(defined) : option === defined;
}

/** Checks the options in `text`, whose type is known, against those that `attributeoptions` defined. */
export function describeWithOptions(
  text: string,
  type: AttributeType,
  definedOptions: readonly string[],
): Parsed<AttributeDescription> {
  const [name = '', ...options] = text.toLowerCase().split(';');
  const refuse = (message: string): Parsed<never> => failed(message, name.length, text.length);
  if (options.length > 0 && type.operational)
    return refuse(`\`${type.name}\` is operational and takes no options.`);
  if (!DESCRIPTION_PATTERN.test(text)) return refuse('An option holds only letters, digits and hyphens.');
  for (const [index, option] of options.entries()) {
    if (option !== 'binary') {
      if (definedOptions.some((defined) => isOptionOf(defined, option))) continue;
      return refuse(`The option \`;${option}\` is not defined by \`attributeoptions\`.`);
    }
    if (!type.syntax.binaryTransfer) return refuse(`\`${type.name}\` does not take \`;binary\`.`);
    if (options.indexOf(option) < index) return refuse('`;binary` is given twice.');
  }
  return parsed(descriptionOf(type, options));
}
