import { LOADER_CODES } from '@/lib/config/codes';
import { whySchemeIsMissing } from '@/lib/simulator/passwords/loaded-schemes';
import { defineLint } from '../../lint';
import { rootPasswords } from './root-passwords';

export const unknownScheme = defineLint({
  code: 'unknown-scheme',
  ...LOADER_CODES['unknown-scheme'],
  check: ({ config }) =>
    rootPasswords(config).flatMap(({ span, scheme }) => {
      const cause = scheme && whySchemeIsMissing(config, scheme);
      // The server of a piece may load the module.
      if (typeof cause !== 'string' || config.piece) return [];
      return { span, message: `${cause}, so the rootdn cannot bind with its password.` };
    }),
});
