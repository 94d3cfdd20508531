/** Gives equal keys one identity in a Map, which would otherwise tell two equal arrays, objects or Dates apart. */
export class KeyInterner {
  private readonly known = new Map<string, unknown>();

  intern(key: unknown): unknown {
    if (typeof key !== "object" || key === null) return key;
    const text = textOf(key);
    if (!this.known.has(text)) this.known.set(text, key);
    return this.known.get(text);
  }
}

function textOf(key: unknown): string {
  return JSON.stringify(key, (_, value: unknown) => {
    if (value instanceof Map) return Array.from(value, textOf).sort();
    return typeof value === "bigint" ? `${value}n` : value;
  });
}

const isIndex = (key: unknown): key is number => typeof key === "number" && (key & 0xffff) === key;

/** A Map of interned keys. Small whole numbers are also kept in an array, where they are found several times faster. */
export class ByKey<Value> {
  private readonly all = new Map<unknown, Value>();
  private readonly byIndex: (Value | undefined)[] = [];

  get(key: unknown): Value | undefined {
    if (!isIndex(key)) return this.all.get(key);
    // Only where the keys are dense, or a few large ones would take an array of mostly holes.
    return this.byIndex[key] ?? (key < 8 * this.all.size ? (this.byIndex[key] = this.all.get(key)) : this.all.get(key));
  }

  set(key: unknown, value: Value): void {
    this.all.set(key, value);
    if (isIndex(key) && key < this.byIndex.length) this.byIndex[key] = value;
  }

  entries(): Iterable<[unknown, Value]> {
    return this.all;
  }
}
