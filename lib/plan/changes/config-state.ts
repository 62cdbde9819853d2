// cn=config of a running slapd, between two records.
import { bareModuleName } from '@/lib/config/catalog/modules';
import { LiveReader } from '@/lib/config/cn-config/live-reader';
import type { ConfigValue } from '@/lib/config/meaning/values';
import type { Span } from '@/lib/config/syntax/types';
import type { Schema } from '@/lib/ldap/schema/schema';
import { isInternalOverlay, ldifOfTree } from '../model/server-config';
import type { ConfigNode } from '../model/tree';

export interface StartingState {
  readonly root: ConfigNode;
  /** A part of the configuration is missing, and may define any attribute or class. */
  readonly isIncomplete?: boolean;
  /** The values that slapd adds by itself, and that the text does not have. */
  readonly implied?: ReadonlySet<ConfigValue>;
  /** How a slapd that has converted a slapd.conf spells a value of it. */
  readonly respelled?: ReadonlyMap<ConfigValue, string>;
  /** The text may also have been pulled from a server, whose values are then spelled as in the text. */
  readonly takesOwnSpelling?: boolean;
  /** Whether a folder of modules has this one. Undefined where that cannot be seen. */
  readonly hasModuleFile?: (folder: string, name: string) => boolean | undefined;
}

export class ConfigState {
  readonly root: ConfigNode;
  /** Where each value that a record has written stands in its file. */
  readonly sources = new Map<ConfigValue, Span>();
  /** The TLS attributes that a failed change has left set in slapd's memory, though not in the entry. */
  readonly strayTls = new Set<string>();
  /** The same for modules, by the value that loaded each. */
  readonly strayModules = new Set<string>();
  private readonly compiledIn = new Set<string>();
  private current?: LiveReader;

  constructor(readonly start: StartingState) {
    this.root = start.root.clone();
  }

  get reader(): LiveReader {
    const { root, compiledIn } = this;
    const { isIncomplete = false } = this.start;
    return (this.current ??= new LiveReader(ldifOfTree(root), {
      release: root.release,
      compiledIn,
      isIncomplete,
    }));
  }

  get schema(): Schema {
    return this.reader.schema;
  }

  /** Call this when the tree has changed in a way that the reader has not followed. */
  reload(): void {
    this.current = undefined;
  }

  assumeCompiledIn(module: string): void {
    this.compiledIn.add(module);
    this.reload();
  }

  /** slapd cannot unload a module, also if the record that loaded it fails. */
  keepLoaded(value: string): void {
    this.strayModules.add(value);
    this.assumeCompiledIn(bareModuleName(value));
  }

  /** The reader, set to take the values of an entry. */
  readerAt(node: ConfigNode): LiveReader {
    const lineage = [node, node.parent, node.parent?.parent];
    const [database, overlay] = (['database', 'overlay'] as const).map((kind) =>
      lineage.find((each) => each?.kind === kind),
    );
    const positionOf = (each: ConfigNode): number =>
      each
        .siblings()
        .filter((sibling) => !sibling.is('frontend') && !isInternalOverlay(sibling))
        .indexOf(each);
    this.reader.enter(
      database && !database.is('frontend') ? positionOf(database) : undefined,
      overlay && positionOf(overlay),
    );
    return this.reader;
  }
}
