/**
 * Numbered events by time; each number is pending at most once. Most moves take equally long and so
 * come in order. Those wait in a ring, and only the others pay for a heap.
 */
export class Events {
  private readonly heap: Heap;
  private readonly times: Float64Array;
  private readonly numbers: Int32Array;
  private readonly mask: number;
  private front = 0;
  private back = 0;

  constructor(capacity: number) {
    const length = 2 ** Math.ceil(Math.log2(capacity + 1));
    this.heap = new Heap(capacity);
    this.times = new Float64Array(length).fill(Infinity);
    this.numbers = new Int32Array(length);
    this.mask = length - 1;
  }

  /** Infinite if there is none. */
  get nextTime(): number {
    return this.heap.size > 0
      ? Math.min(this.heap.nextTime, this.times[this.front])
      : this.times[this.front];
  }

  push(time: number, number: number): void {
    const { back } = this;
    if (back !== this.front && time < this.times[(back - 1) & this.mask])
      return this.heap.push(time, number);
    this.times[back] = time;
    this.numbers[back] = number;
    this.back = (back + 1) & this.mask;
  }

  pop(): number {
    const { front } = this;
    if (this.heap.size > 0 && this.heap.nextTime < this.times[front]) return this.heap.pop();
    this.times[front] = Infinity;
    this.front = (front + 1) & this.mask;
    return this.numbers[front];
  }
}

class Heap {
  size = 0;
  private readonly times: Float64Array;
  private readonly numbers: Int32Array;

  constructor(capacity: number) {
    this.times = new Float64Array(capacity);
    this.numbers = new Int32Array(capacity);
  }

  get nextTime(): number {
    return this.times[0];
  }

  push(time: number, number: number): void {
    const { times, numbers } = this;
    let at = this.size++;
    for (
      let parent = (at - 1) >> 1;
      at > 0 && times[parent] > time;
      parent = ((at = parent) - 1) >> 1
    ) {
      times[at] = times[parent];
      numbers[at] = numbers[parent];
    }
    times[at] = time;
    numbers[at] = number;
  }

  pop(): number {
    const { times, numbers } = this;
    const first = numbers[0];
    const size = --this.size;
    const time = times[size];
    let at = 0;
    for (let child = 1; child < size; child = 2 * (at = child) + 1) {
      if (child + 1 < size && times[child + 1] < times[child]) child++;
      if (times[child] >= time) break;
      times[at] = times[child];
      numbers[at] = numbers[child];
    }
    times[at] = time;
    numbers[at] = numbers[size];
    return first;
  }
}
