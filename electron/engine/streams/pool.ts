import { Refusal } from '../../contract/errors';

const IDLE_MS = 120_000;

interface Entry<Item> {
  item: Item;
  users: number;
  idle?: NodeJS.Timeout;
}

/** Keeps a few models loaded for those who use them. One that nobody uses makes way, and ends after a while. */
export class Pool<Item extends { close(): void }> {
  private readonly entries = new Map<string, Entry<Item>>();

  constructor(
    private readonly size: number,
    private readonly open: (id: string) => Item,
  ) {}

  /** The item is the caller's to use until `until` aborts. */
  lease(id: string, until: AbortSignal): Item {
    until.throwIfAborted();
    const entry = this.entries.get(id) ?? this.add(id);
    clearTimeout(entry.idle);
    entry.users++;
    until.addEventListener('abort', () => {
      if (--entry.users === 0) entry.idle = setTimeout(() => this.remove(id), IDLE_MS).unref();
    });
    return entry.item;
  }

  close(): void {
    for (const id of this.entries.keys()) this.remove(id);
  }

  private add(id: string): Entry<Item> {
    if (this.entries.size >= this.size) {
      const unused = [...this.entries].find(([, { users }]) => users === 0);
      const loaded = [...this.entries.keys()].join(', ');
      if (!unused)
        throw new Refusal(`Earmark is busy with ${loaded}, and has no room for ${id} now.`, 'busy');
      this.remove(unused[0]);
    }
    const entry = { item: this.open(id), users: 0 };
    this.entries.set(id, entry);
    return entry;
  }

  private remove(id: string): void {
    const entry = this.entries.get(id);
    clearTimeout(entry?.idle);
    entry?.item.close();
    this.entries.delete(id);
  }
}
