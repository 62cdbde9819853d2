import type { Definition, Token } from './definition';
import type { Schema } from './schema';
import type { AttributeType, ObjectClass, SchemaNameKind, SchemaProblem } from './types';

const NAME = /^[a-z][a-z0-9-]*$/i;

export interface Identity {
  readonly oid: string;
  readonly name: string;
  readonly names: readonly string[];
  readonly description: string | undefined;
  readonly obsolete: boolean;
}

/** Looks up the names of one definition, and collects what slapd would refuse in it. */
export class Resolver {
  readonly problems: SchemaProblem[] = [];

  constructor(
    readonly definition: Definition,
    readonly schema: Schema,
    /** slapd's own definitions may be operational. */
    readonly isSystem: boolean,
  ) {}

  has(keyword: string): boolean {
    return this.definition.fields.has(keyword);
  }

  keyword(keyword: string): Token | undefined {
    return this.definition.fields.get(keyword)?.keyword;
  }

  values(keyword: string): readonly Token[] {
    return this.definition.fields.get(keyword)?.values ?? [];
  }

  refuse(at: Token | undefined, message: string, kind: SchemaProblem['kind'] = 'inconsistent'): void {
    const { start, end } = at ?? this.definition.oid ?? { start: 0, end: this.definition.text.length };
    this.problems.push({ kind, message, start, end });
  }

  require<T>(found: T | undefined, missing: SchemaNameKind, { text, start, end }: Token): T | undefined {
    if (found === undefined) {
      const message = `No ${missing} \`${text}\` is defined before this point.`;
      this.problems.push({ kind: 'unknown-name', missing, message, start, end });
    }
    return found;
  }

  expandOid(token: Token): string | undefined {
    return this.require(this.schema.expandOid(token.text), 'OID macro', token);
  }

  identity(): Identity {
    const token = this.definition.oid;
    const oid = (token && (this.expandOid(token) ?? token.text)) ?? '';
    for (const name of this.values('NAME')) {
      if (NAME.test(name.text)) continue;
      this.refuse(
        name,
        'A name starts with a letter and holds only letters, digits and hyphens.',
        'malformed',
      );
    }
    const names = this.values('NAME').map((name) => name.text);
    const description = this.values('DESC')[0]?.text;
    return { oid, name: names[0] ?? oid, names, description, obsolete: this.has('OBSOLETE') };
  }

  /** The attributes that a class or a content rule lists after `keyword`. */
  attributes(keyword: string, check?: (type: AttributeType, token: Token) => void): AttributeType[] {
    return this.values(keyword).flatMap((token) => {
      const type = this.require(this.schema.attributeType(token.text), 'attribute', token);
      if (!type) return [];
      if (type.operational && !this.isSystem) {
        this.refuse(token, `\`${type.name}\` is operational, and only slapd's own classes may list those.`);
      }
      check?.(type, token);
      return [type];
    });
  }

  classes(keyword: string, check: (objectClass: ObjectClass, token: Token) => void): ObjectClass[] {
    return this.values(keyword).flatMap((token) => {
      const objectClass = this.require(this.schema.objectClass(token.text), 'class', token);
      if (objectClass) check(objectClass, token);
      return objectClass ? [objectClass] : [];
    });
  }
}
