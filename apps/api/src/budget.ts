/** A quantity that callers borrow from, first come first served. */
export class Budget {
  private readonly waiting: { amount: number; admit(): void }[] = [];

  constructor(private free: number) {}

  /** Waits until the amount is free, and returns the function that gives it back. */
  async take(amount: number): Promise<() => void> {
    await new Promise<void>((admit) => {
      this.waiting.push({ amount, admit });
      this.admitNext();
    });
    return () => {
      this.free += amount;
      this.admitNext();
    };
  }

  private admitNext(): void {
    while (this.waiting.length > 0 && this.waiting[0].amount <= this.free) {
      const [{ amount, admit }] = this.waiting.splice(0, 1);
      this.free -= amount;
      admit();
    }
  }
}
