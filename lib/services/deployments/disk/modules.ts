// Whether slapd finds each module that a text loads, and has each backend and overlay that it uses.
import { bareModuleName, OVERLAYS } from '@/lib/config/catalog/modules';
import { isDirective } from '@/lib/config/catalog/names';
import { MODULE_NEEDS } from '@/lib/config/catalog/start-needs';
import type { Config, Statement } from '@/lib/config/model/types';
import type { Word } from '@/lib/config/syntax/types';
import { findPath, type Machine, type StartupProblem } from './machine';

/** The system's loader looks here after the modulepath. */
const LIBRARY_FOLDERS = ['/lib', '/usr/lib', '/usr/lib64', '/usr/local/lib'];

function modulesUsedBy({ entry, overlay }: Statement, { value }: Word): string[] {
  const backend = `back_${value.toLowerCase()}`;
  if (entry?.name === 'overlay') return [OVERLAYS.get(overlay?.name ?? '')?.module ?? []].flat();
  const namesBackend = entry?.name === 'pcache' || isDirective(entry, 'database', 'backend');
  return namesBackend && backend !== 'back_frontend' ? [backend] : [];
}

/** Follows the lines in slapd's order, since a module counts only from where it is loaded. */
class ModuleChecker {
  readonly problems: StartupProblem[] = [];
  private readonly present: Set<string>;
  private readonly knowsCompiledIn: boolean;
  /** Undefined where slapd's own default applies and is not known. */
  private folders: readonly string[] | undefined;

  constructor(private readonly machine: Machine) {
    const { modules = {}, moduleFolder } = machine.slapd ?? {};
    this.present = new Set(Object.keys(modules).filter((name) => modules[name] === null));
    // Every slapd that lists what it has compiled in lists its config backend.
    this.knowsCompiledIn = this.present.size > 0;
    this.folders = moduleFolder ? [moduleFolder] : undefined;
  }

  read(statement: Statement, isComplete: boolean): void {
    const { entry } = statement;
    const [word] = statement.directive.args;
    if (!entry || !word) return;
    if (entry.name === 'modulepath') this.folders = word.value.split(':').filter(Boolean);
    else if (entry.name === 'moduleload') this.load(word);
    else if (entry.path?.kind === 'library') this.find(word, [word.value]);
    else if (isComplete) for (const name of modulesUsedBy(statement, word)) this.use(word, name);
  }

  private report(kind: StartupProblem['kind'], { span }: Word, message: string): void {
    this.problems.push({ kind, span, message });
  }

  private load(word: Word): void {
    const { value } = word;
    const name = bareModuleName(value);
    // slapd skips a module that is already loaded, but only if it is given by a plain name.
    if (this.present.has(value.replace(/\..*/, ''))) return;
    if (this.present.has(name)) return this.report('fault', word, `slapd has ${name} already.`);
    this.present.add(name);
    if (this.knowsCompiledIn || value.includes('/'))
      this.find(word, /\.(la|so)$/.test(value) ? [value] : [`${value}.la`, `${value}.so`]);
  }

  private find(word: Word, files: readonly string[]): void {
    const hasFolder = word.value.includes('/');
    const folders = hasFolder ? ['.'] : [...(this.folders ?? []), ...LIBRARY_FOLDERS];
    const results = folders.flatMap((folder) => files.map((file) => findPath(this.machine, folder, file)));
    if (results.some((found) => typeof found !== 'string' && found.stats.isFile())) return;
    const subject = `The module \`${word.value}\``;
    if (results.includes('hidden'))
      return this.report('unchecked', word, `${subject} may be where the console may not look.`);
    if (hasFolder) return this.report('fault', word, `${subject} does not exist on this machine.`);
    if (!this.folders)
      return this.report(
        'unchecked',
        word,
        `${subject} is not checked, since no modulepath says where it is.`,
      );
    this.report('fault', word, `${subject} is not in \`${this.folders.join(':')}\`.`);
  }

  private use(word: Word, module: string): void {
    if (!this.knowsCompiledIn) return;
    for (const name of [module, MODULE_NEEDS.get(module) ?? []].flat()) {
      if (this.present.has(name)) continue;
      const message = `The installed slapd does not have ${name} compiled in. Put \`moduleload ${name}\` before this.`;
      this.report('fault', word, message);
      this.present.add(name);
    }
  }
}

/** The checker only warns of a keyword that needs an overlay, such as a log level, since it may be compiled in. */
function missingOverlayProblems(
  { slapd }: Machine,
  config: Config,
  known: readonly StartupProblem[],
): StartupProblem[] {
  const compiledIn = Object.keys(slapd?.modules ?? {}).filter((name) => slapd?.modules[name] === null);
  if (compiledIn.length === 0 || compiledIn.some((name) => OVERLAYS.has(name)) || known.length > 0) return [];
  const blockNames = new Set(
    config.statements.flatMap((statement) => {
      const [word] = statement.directive.args;
      return word && modulesUsedBy(statement, word).length > 0
        ? [`${word.span.start} ${word.span.file}`]
        : [];
    }),
  );
  return config.diagnostics
    .filter(({ code, span }) => code === 'module-not-loaded' && !blockNames.has(`${span.start} ${span.file}`))
    .map(({ message, span }) => ({ kind: 'fault', message, span }));
}

export function moduleProblems(machine: Machine, config: Config): StartupProblem[] {
  // An include that was not read may load anything.
  const isComplete = config.includes.every(({ file, builtinSchema }) => file ?? builtinSchema);
  const checker = new ModuleChecker(machine);
  for (const statement of config.statements) checker.read(statement, isComplete);
  return [
    ...checker.problems,
    ...(isComplete ? missingOverlayProblems(machine, config, checker.problems) : []),
  ];
}
