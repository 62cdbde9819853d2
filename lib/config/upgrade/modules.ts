// Modules that the target release has under another name, or not at all.
import { bareModuleName, lacksModule, moduleFileIn, moduleFileName } from '../catalog/modules';
import type { Word } from '../syntax/types';
import type { Rewriter } from './rewriter';

/** As in `syncprov-2.4.so.2`. Each release installs `syncprov.so` too. */
const VERSIONED_ENDING = /(?:-\d[\d.]*\.so|\.so(?=\.\d))[\d.]*$/;

function rename(rewriter: Rewriter, file: Word): void {
  const old = moduleFileName(file.value);
  const name = moduleFileIn(bareModuleName(file.value), rewriter.target);
  const at = file.value.lastIndexOf(old);
  const isOfTarget = file.value.includes(`-${rewriter.target}.`);
  if (VERSIONED_ENDING.test(file.value) && !isOfTarget)
    rewriter.replace(
      file.spanOf(at, file.value.length),
      `${name}.so`,
      `Loads ${name}.so in place of ${file.value.slice(at)}, whose name holds the old version.`,
    );
  else if (name !== old)
    rewriter.replace(file.spanOf(at, at + old.length), name, `Loads ${name} in place of ${old}.`);
}

export function updateModules(rewriter: Rewriter): void {
  const { target, config } = rewriter;
  for (const statement of rewriter.find('moduleload', 'olcModuleLoad')) {
    const [file] = statement.directive.args;
    if (!file || rewriter.isEdited(file.span)) continue;
    const module = bareModuleName(file.value);
    // The module of a database that is left to move by hand stays with it.
    const isUsed = config.databases.some(({ type }) => module === `back_${type}`);
    if (lacksModule(module, target) && !isUsed)
      rewriter.commentOut(statement, `OpenLDAP ${target} has no ${module}.`);
    else rename(rewriter, file);
  }
}
