// Chooses how `check` judges a file: as a configuration, as a piece of one, or as records for a server.
import { checkConfig } from '@/lib/check/check';
import type { CheckDiagnostic } from '@/lib/check/codes';
import { checkDataAlone } from '@/lib/check/data/alone';
import { checkPieceWith } from '@/lib/check/piece';
import { type FileReport, fileReport, recordsReport } from '@/lib/check/report';
import { detectFormat } from '@/lib/config/format';
import type { Config } from '@/lib/config/model/types';
import { pieceKindOf } from '@/lib/config/pieces/kind';
import type { Release } from '@/lib/config/release';
import type { SourceFile } from '@/lib/config/source';
import type { Dataset } from '@/lib/ldap/dataset/dataset';
import { RecordChecker } from '@/lib/plan/changes/check-records';
import { CliFailure } from '../failure';
import { checkDataset, readDatasetFile } from '../io/dataset-check';
import { HostConfig, readConfig } from '../io/read-config';
import { loadAsSeed, parseDataset, readText, requireDataForSeed } from '../io/read-dataset';
import { STANDARD_INPUT, requireOneStandardInput } from '../io/read-input';
import { hasModuleFile, requireServerConfig } from '../io/server-config';
import { printable, printMessage } from '../output/terminal';

export interface WithOptions {
  readonly target: Release;
  readonly with?: string;
  readonly data?: string;
  readonly seed?: boolean;
  readonly inOrder?: boolean;
  readonly listen?: string;
}

interface Checked {
  readonly files: readonly SourceFile[];
  readonly diagnostics: readonly CheckDiagnostic[];
  report(): FileReport;
}

export interface CheckedFile {
  check(): Checked;
  /** Later checks use this text. */
  replace(file: SourceFile): void;
}

function checkedAlone(given: SourceFile, judge: (file: SourceFile) => CheckDiagnostic[]): CheckedFile {
  let file = given;
  return {
    replace: (fixed) => (file = fixed),
    check() {
      const diagnostics = judge(file);
      return { files: [file], diagnostics, report: () => recordsReport(file.path, [file], diagnostics) };
    },
  };
}

/** An LDIF whose start is damaged does not look like one, but ldapmodify would be given it all the same. */
function isLdif({ text, path }: SourceFile): boolean {
  return detectFormat(text) === 'cn-config' || /^\s*dn\s*:/im.test(text) || /\.ldif$/i.test(path);
}

export class FileChecker {
  private shared?: RecordChecker;

  private constructor(
    private readonly options: WithOptions,
    private readonly server?: { readonly config: Config; readonly data?: Dataset },
    /** `--data` without `--with`: each configuration is checked with these entries. */
    private readonly dataset?: SourceFile,
  ) {}

  static async create(paths: readonly string[], options: WithOptions): Promise<FileChecker> {
    const { with: path, data, seed, inOrder, target } = options;
    requireDataForSeed(options);
    if (path === undefined) {
      if (inOrder) throw new CliFailure('--in-order needs --with.');
      if (data === STANDARD_INPUT) requireOneStandardInput(...paths, data);
      return new FileChecker(
        options,
        undefined,
        data === undefined ? undefined : await readDatasetFile(data),
      );
    }
    requireOneStandardInput(...paths, path, data);
    const config = requireServerConfig(path, await readConfig(path, target));
    if (data === undefined) return new FileChecker(options, { config });
    const dataset = parseDataset(data, await readText(data), config.schema);
    return new FileChecker(options, { config, data: seed ? loadAsSeed(data, config, dataset) : dataset });
  }

  private checkRecords(file: SourceFile): CheckDiagnostic[] {
    if (!this.server) return checkDataAlone(file, this.options.target);
    const checker = this.shared ?? new RecordChecker(this.server.config, this.server.data, { hasModuleFile });
    if (this.options.inOrder) this.shared = checker;
    return checker.check(file);
  }

  async open(path: string): Promise<CheckedFile> {
    const { server, options, dataset } = this;
    const host = await HostConfig.openOrData(path);
    if (dataset && !(host instanceof HostConfig))
      throw new CliFailure(`${path} holds records, so --data needs --with.`);
    if (!(host instanceof HostConfig)) return checkedAlone(host, (file) => this.checkRecords(file));
    if (server && host.main.path === path && isLdif(host.main))
      return checkedAlone(host.main, (file) => this.checkRecords(file));
    if (server && pieceKindOf(host.main.text))
      return checkedAlone(host.main, (file) => checkPieceWith(file, server.config));
    if (server)
      printMessage(
        printable(
          `${path} is no LDIF, schema or file of rules, so it is judged as a whole configuration, without --with.`,
        ),
      );
    return {
      replace: (file) => host.replace(file),
      check() {
        const config = host.load(options.target);
        const diagnostics = checkConfig(config, options.listen?.match(/\S+/g) ?? undefined);
        const { files, piece } = config;
        const report = (): FileReport => {
          if (dataset)
            return recordsReport(
              path,
              [...files, dataset],
              [...diagnostics, ...checkDataset(config, dataset, options.seed)],
            );
          return piece === 'config-changes'
            ? recordsReport(path, files, diagnostics)
            : fileReport(path, config, diagnostics);
        };
        return { files, diagnostics, report };
      },
    };
  }
}
