/** Remembers how to take changes back, so that trying an option costs no more than it changes. */
export class Journal {
  private readonly undos: (() => void)[] = [];

  set<Owner, Key extends keyof Owner>(owner: Owner, key: Key, value: Owner[Key]): void {
    const old = owner[key];
    owner[key] = value;
    this.undos.push(() => (owner[key] = old));
  }

  onUndo(undo: () => void): void {
    this.undos.push(undo);
  }

  /** Takes back all since the last commit. */
  undo(): void {
    while (this.undos.length > 0) this.undos.pop()!();
  }

  commit(): void {
    this.undos.length = 0;
  }
}
