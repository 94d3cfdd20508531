/** A list for each key, which can go back to what it was at the last checkpoint. */
export class KeyedLists<Item> {
  private readonly lists: Map<unknown, Item[]>;
  /** What the keys that have changed since that checkpoint had then. */
  private readonly before = new Map<unknown, Item[] | undefined>();

  constructor(saved?: KeyedLists<Item>) {
    this.lists = new Map(saved?.lists);
  }

  entries(): [key: unknown, items: readonly Item[]][] {
    return [...this.lists];
  }

  get(key: unknown): readonly Item[] {
    return this.lists.get(key) ?? [];
  }

  /** The key's list, to change in place. The first change copies it, since a checkpoint or a savepoint shares it. */
  edit(key: unknown): Item[] {
    const held = this.lists.get(key);
    if (held && this.before.has(key)) return held;
    const list = [...(held ?? [])];
    this.set(key, list);
    return list;
  }

  set(key: unknown, list: Item[]): void {
    this.remember(key);
    this.lists.set(key, list);
  }

  delete(key: unknown): void {
    this.remember(key);
    this.lists.delete(key);
  }

  checkpoint(): void {
    this.before.clear();
  }

  rollBack(): void {
    for (const [key, list] of this.before) {
      if (list) this.lists.set(key, list);
      else this.lists.delete(key);
    }
    this.before.clear();
  }

  private remember(key: unknown): void {
    if (!this.before.has(key)) this.before.set(key, this.lists.get(key));
  }
}

/** What the operator before a sink keeps, by name. It may start with that of a job which has stopped. */
export class SinkState {
  readonly declared = new Map<string, KeyedLists<unknown>>();

  constructor(private readonly saved?: SinkState) {}

  lists<Item>(name: string): KeyedLists<Item> {
    const lists = new KeyedLists(this.saved?.declared.get(name));
    this.declared.set(name, lists);
    return lists as KeyedLists<Item>;
  }
}
