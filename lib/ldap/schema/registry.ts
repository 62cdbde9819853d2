import type { Identity, Resolver } from './resolver';

/** Schema elements of one kind, by OID and by name in any case. */
export class Registry<T extends Identity> {
  private byKey = new Map<string, T>();
  private elements: T[] = [];
  /** Where each was defined. Equal definitions are one object, so the elements cannot say. */
  private origins = new Map<T, string | undefined>();
  private isShared = false;

  /** Takes on the elements of `other`. They are shared until either registry adds one. */
  copyFrom(other: Registry<T>): void {
    this.byKey = other.byKey;
    this.elements = other.elements;
    this.origins = other.origins;
    this.isShared = other.isShared = true;
  }

  get all(): readonly T[] {
    return this.elements;
  }

  get(nameOrOid: string): T | undefined {
    return this.byKey.get(nameOrOid) ?? this.byKey.get(nameOrOid.toLowerCase());
  }

  /** Adds the element under those of its names that are free, and refuses the others. */
  add(element: T, resolver: Resolver, origin: string | undefined): void {
    if (this.isShared) {
      this.byKey = new Map(this.byKey);
      this.elements = [...this.elements];
      this.origins = new Map(this.origins);
      this.isShared = false;
    }
    const tokens = [resolver.definition.oid, ...resolver.values('NAME')];
    const keysBefore = this.byKey.size;
    let isReported = false;
    [element.oid, ...element.names].forEach((key, index) => {
      const holder = this.get(key);
      if (!holder) this.byKey.set(key.toLowerCase(), element).set(key, element);
      else if (!isReported) {
        const owner = holder.name.toLowerCase() === key.toLowerCase() ? '' : `, as \`${holder.name}\``;
        const where = this.origins.get(holder);
        resolver.refuse(
          tokens[index],
          `\`${key}\` is already defined${where ? ` ${where}` : ''}${owner}.`,
          'duplicate',
        );
        isReported = true;
      }
    });
    if (this.byKey.size === keysBefore) return;
    this.elements.push(element);
    this.origins.set(element, origin);
  }

  isSameAs(other: Registry<T>): boolean {
    return this.all.length === other.all.length && this.all.every((element, at) => element === other.all[at]);
  }
}
