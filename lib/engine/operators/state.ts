import { Expiry, type ClockContext, type Lease } from "./expiry.js";
import { KeyInterner } from "./keys.js";
import { Saved } from "./saved.js";

export interface StateDescriptor<Value> {
  readonly name: string;
  /** The rows or accumulators that a value holds. Each counts as one. */
  entries(value: Value): Iterable<unknown>;
}

export interface KeyedStateDescriptor<Value> extends StateDescriptor<Value> {
  create(key: unknown): Value;
}

interface Held {
  readonly descriptor: { readonly name: string };
  readonly value: unknown;
}

/** All the state of one operator. What is declared here survives a restart, and nothing else of the operator does. */
export class StateStore {
  readonly declared: State<unknown>[] = [];
  /** Rows and accumulators. */
  size = 0;
  peak = 0;

  private readonly held: Held[] = [];
  private readonly savedStates: Saved<State<unknown>>;
  private readonly savedValues: Saved<Held>;

  constructor(
    private readonly context: ClockContext,
    saved?: StateStore,
  ) {
    this.savedStates = new Saved(saved?.declared);
    this.savedValues = new Saved(saved?.held);
  }

  /** One object for the whole operator, which it changes in place. It does not count towards `size`. */
  value<Value extends object>(name: string, create: () => Value): Value {
    const value = (this.savedValues.claim(name)?.value as Value | undefined) ?? create();
    this.held.push({ descriptor: { name }, value });
    return value;
  }

  /** For an operator whose state is indexed by keys that it interns itself. */
  keys(): KeyInterner {
    return this.value("keys", () => new KeyInterner());
  }

  /** One value for each key. */
  keyed<Value>(descriptor: KeyedStateDescriptor<Value>): KeyedState<Value> {
    return this.declare(new KeyedState(descriptor, this));
  }

  /** One value for each window, which holds all its keys, since they are fired and cleared together. */
  windowed<Value>(descriptor: StateDescriptor<Value>): State<Value> {
    return this.declare(new State(descriptor, this));
  }

  /** Flink's StateTtlConfig: an item is gone `ttlMs` after it was last written. `onExpire` has to remove it. */
  expiry<Item>(ttlMs: number | undefined = 0, onExpire: (item: Item) => void): Expiry<Item> {
    return new Expiry(this.context, this.leases(), ttlMs, ttlMs, onExpire);
  }

  /** Flink's CleanupState, which older operators use instead. It renews its timer less often, and waits half as long again. */
  idleCleanup<Item>(ttlMs: number | undefined = 0, onExpire: (item: Item) => void): Expiry<Item> {
    return new Expiry(this.context, this.leases(), ttlMs, Math.floor(ttlMs * 1.5), onExpire);
  }

  private leases<Item>(): Map<Item, Lease<Item>> {
    return this.value("leases", () => new Map<Item, Lease<Item>>());
  }

  private declare<Declared extends State<unknown>>(state: Declared): Declared {
    const saved = this.savedStates.claim(state.descriptor.name);
    if (saved) state.takeOver(saved);
    this.declared.push(state);
    return state;
  }
}

/** Values by id. An operator changes a value in place, and says with `resize` how many entries that added. */
export class State<Value> {
  size = 0;
  private byId = new Map<unknown, Value>();

  constructor(
    readonly descriptor: StateDescriptor<Value>,
    private readonly store: StateStore,
  ) {}

  takeOver(saved: State<Value>): void {
    this.byId = saved.byId;
    this.resize(saved.size);
  }

  get(id: unknown): Value | undefined {
    return this.byId.get(id);
  }

  /** Adds a value that has no entries yet. */
  add(id: unknown, value: Value): Value {
    this.byId.set(id, value);
    return value;
  }

  /** Removes a value that has this many entries. */
  delete(id: unknown, entries: number): void {
    this.byId.delete(id);
    this.resize(-entries);
  }

  resize(change: number): void {
    const { store } = this;
    this.size += change;
    store.size += change;
    if (store.size > store.peak) store.peak = store.size;
  }

  values(): Value[] {
    return [...this.byId.values()];
  }

  *entries(): Iterable<unknown> {
    for (const value of this.byId.values()) yield* this.descriptor.entries(value);
  }
}

/** Flink's keyed state: one value per key, made on first use. */
export class KeyedState<Value> extends State<Value> {
  private readonly keys: KeyInterner;

  constructor(
    override readonly descriptor: KeyedStateDescriptor<Value>,
    store: StateStore,
  ) {
    super(descriptor, store);
    this.keys = store.keys();
  }

  of(key: unknown): Value {
    const interned = this.keys.intern(key);
    return this.get(interned) ?? this.add(interned, this.descriptor.create(interned));
  }

  /** Removes all that a key has. */
  clear(key: unknown): void {
    const interned = this.keys.intern(key);
    const value = this.get(interned);
    if (value !== undefined) this.delete(interned, [...this.descriptor.entries(value)].length);
  }
}
