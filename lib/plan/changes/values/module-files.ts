// Whether slapd would find the file of a module that is to be loaded.
import {
  KNOWN_MODULES,
  bareModuleName,
  isBuiltIntoSlapd,
  lacksModule,
  moduleFileIn,
  moduleFileName,
} from '@/lib/config/catalog/modules';
import { closest } from '@/lib/config/suggest';
import { RESULT } from '@/lib/simulator/operations/result-codes';
import type { ConfigNode } from '../../model/tree';
import type { ConfigState } from '../config-state';
import type { ChangeRefused, ConfigRequest } from '../request';
import type { SentValue } from './sent-values';

/** The refusal, if there is no such file. A module that OpenLDAP does not ship may still be installed. */
export function checkModuleFile(
  { root, start, strayModules }: ConfigState,
  request: ConfigRequest,
  node: ConfigNode,
  { line, value }: SentValue,
): ChangeRefused | undefined {
  const { release } = root;
  const [path = ''] = String(value).trim().replaceAll('"', '').split(/\s+/);
  const [file, module] = [moduleFileName(path), bareModuleName(path)];
  const refusal = (message: string, meant?: string): ChangeRefused =>
    request.refusal(
      RESULT.other,
      line,
      message,
      meant ? request.rewriting(line, `${line.name}: ${String(line.value).replace(file, meant)}`) : undefined,
    );
  if (strayModules.has(path))
    return refusal(
      'An earlier record loaded this module before it failed, and slapd keeps it until it is restarted.',
    );
  if (isBuiltIntoSlapd(module, release)) return undefined;
  if (lacksModule(module, release)) return refusal(`OpenLDAP ${release} does not ship the module ${file}.`);
  const shipped = moduleFileIn(module, release);
  const isKnown = KNOWN_MODULES.has(module);
  if (isKnown && shipped !== file)
    return refusal(`OpenLDAP ${release} ships this module as ${shipped}.`, shipped);
  const [usual] = start.root.childrenOf('modules').flatMap((each) => each.texts('olcModulePath'));
  const [searched] = [node, ...root.childrenOf('modules').toReversed()].flatMap((each) =>
    each.texts('olcModulePath'),
  );
  const folder = path.startsWith('/') ? path.slice(0, path.lastIndexOf('/')) : searched;
  const isThere = folder === undefined ? undefined : start.hasModuleFile?.(folder, path);
  if (isThere) return undefined;
  if (!isKnown) {
    const meant = KNOWN_MODULES.has(`back_${module}`) ? `back_${module}` : closest(module, KNOWN_MODULES);
    if (meant) return refusal(`OpenLDAP ships no module ${file}. Did you mean ${meant}?`, meant);
    if (isThere === false)
      return refusal(`OpenLDAP ships no module ${file}, and ${folder} on this machine has no such file.`);
  }
  if (usual === undefined || folder === undefined || usual.replace(/\/$/, '') === folder.replace(/\/$/, ''))
    return undefined;
  const elsewhere = `slapd looks for it in ${folder}, while this server’s modules are in ${usual}.`;
  if (start.hasModuleFile?.(usual, path.slice(path.lastIndexOf('/') + 1)))
    return refusal(`${elsewhere} On this machine, only the latter has it.`);
  request.assume(line, `${elsewhere} If it is not there, this fails with 80.`);
  return undefined;
}
