import { KNOWN_MODULES, bareModuleName, moduleOfScheme } from '@/lib/config/catalog/modules';
import { LOADER_CODES } from '@/lib/config/codes';
import { isSchemeAvailable } from '@/lib/config/grammars/core/server';
import { defineLint } from '../../lint';
import { settingsNamed } from '../settings';
import { rootPasswords } from './root-passwords';

export const unknownScheme = defineLint({
  code: 'unknown-scheme',
  ...LOADER_CODES['unknown-scheme'],
  check({ config }) {
    const modules = new Set(
      settingsNamed(config, 'moduleload').map(({ directive }) =>
        bareModuleName(directive.args[0]?.value ?? ''),
      ),
    );
    if ([...modules].some((name) => !KNOWN_MODULES.has(name))) return [];
    return rootPasswords(config).flatMap(({ span, scheme }) => {
      if (!scheme || isSchemeAvailable(scheme, modules)) return [];
      const module = moduleOfScheme(scheme);
      const cause = module ? `${scheme} needs "moduleload ${module}"` : 'slapd does not know this scheme';
      return { span, message: `${cause}, so the rootdn cannot bind with its password.` };
    });
  },
});
