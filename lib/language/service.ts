import type {
  CodeAction,
  CompletionItem,
  DocumentSymbol,
  FoldingRange,
  Hover,
  Position,
  Range,
} from 'vscode-languageserver-types';
import { DEFAULT_RELEASE, type Release } from '@/lib/config/release';
import { outlineSchema, type OutlineElement } from '@/lib/ldap/schema/outline';
import { Analysis, type AnalysisInput, type Document } from './analysis';
import type { DnSource } from './completion/complete-dn';
import { complete } from './completion/completion';
import { recipesAt, type RecipesAtCursor } from './completion/recipes';
import { findDefinition, type Definition } from './definition';
import { formatConf } from './format';
import { hover } from './help/hover';
import { inspect, type Inspection } from './help/inspect';
import { foldingRanges, outline } from './outline';
import { hashPassword } from './passwords/password-hash';
import { rootPasswordSlots, type RootPasswordSlot } from './passwords/root-password';
import { listProblems, quickFixes, type Problems } from './problems';
import { convertToOtherFormat, planUpgrade, type Conversion, type UpgradePlan } from './rewrites';

/** All that an editor asks about a configuration. It knows no editor and no file system; answers are plain data. */
export class LanguageService {
  private analysis = new Analysis({ files: [], mainPath: '', release: DEFAULT_RELEASE });
  private findDns: DnSource = () => Promise.resolve([]);

  update(input: AnalysisInput): void {
    this.analysis = new Analysis(input);
  }

  setDnSource(findDns: DnSource): void {
    this.findDns = findDns;
  }

  problems(): Problems {
    return listProblems(this.analysis);
  }

  aboutFile(path: string): { isLdif: boolean; isRead: boolean } {
    const { isLdif, config } = this.analysis.document(path);
    return { isLdif, isRead: config.files.some((file) => file.path === path) };
  }

  complete(path: string, position: Position): Promise<CompletionItem[]> {
    return complete(...this.at(path, position), this.findDns);
  }

  hover(path: string, position: Position): Hover | undefined {
    return hover(...this.at(path, position));
  }

  findDefinition(path: string, position: Position): Definition | undefined {
    return findDefinition(...this.at(path, position));
  }

  inspect(path: string, position: Position): Inspection {
    return inspect(...this.at(path, position));
  }

  recipes(path: string, position: Position): RecipesAtCursor {
    return recipesAt(...this.at(path, position));
  }

  quickFixes(path: string, { start, end }: Range): CodeAction[] {
    const document = this.analysis.document(path);
    return quickFixes(document, document.offsetAt(start), document.offsetAt(end));
  }

  outline(path: string): DocumentSymbol[] {
    return outline(this.analysis.document(path));
  }

  foldingRanges(path: string): FoldingRange[] {
    return foldingRanges(this.analysis.document(path));
  }

  /** The file's new text. LDIF has only one layout, so it stays. */
  format(path: string): string {
    const { file, isLdif } = this.analysis.document(path);
    return isLdif ? file.text : formatConf(file);
  }

  rootPasswordSlots(): RootPasswordSlot[] {
    return rootPasswordSlots(this.analysis);
  }

  schemaOutline(): OutlineElement[] {
    return outlineSchema(this.analysis.config.schema);
  }

  convert(): Conversion {
    return convertToOtherFormat(this.analysis);
  }

  planUpgrade(release: Release): UpgradePlan {
    return planUpgrade(this.analysis, release);
  }

  readonly hashPassword = hashPassword;

  private at(path: string, position: Position): [Document, number] {
    const document = this.analysis.document(path);
    return [document, document.offsetAt(position)];
  }
}
