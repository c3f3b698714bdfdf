/** Remembers the results that were used most recently, so that a channel's memory stays flat. */
export class Memo<T> {
  readonly #size: number;
  #recent = new Map<string, T>();
  #older = new Map<string, T>();

  /** Keeps at least `size` results, and at most twice as many. */
  constructor(size: number) {
    this.#size = size;
  }

  /** The result for `key`, made if it isn't remembered. */
  get(key: string, make: (key: string) => T): T {
    const known = this.#recent.get(key);
    if (known !== undefined || this.#recent.has(key)) return known as T;
    const value = this.#older.has(key) ? this.#older.get(key) as T : make(key);
    if (this.#recent.size >= this.#size) [this.#older, this.#recent] = [this.#recent, new Map()];
    this.#recent.set(key, value);
    return value;
  }
}
