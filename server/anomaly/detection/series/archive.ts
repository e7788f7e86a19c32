interface Persistent {
  persist(archive: Archive): void;
}

type NumericKey<T> = { [K in keyof T]: T[K] extends number ? K : never }[keyof T];

/**
 * Moves a model's state to or from bytes. Each piece lists its state once, in `persist`, and
 * that list serves saving, restoring and measuring alike. Its order is the stored format.
 */
export class Archive {
  length = 0;
  /** The format being read or written. */
  version = 0;

  private constructor(
    private readonly bytes?: Buffer,
    readonly isRestoring = false,
  ) {}

  static measuring(): Archive {
    return new Archive();
  }

  static savingTo(bytes: Buffer): Archive {
    return new Archive(bytes);
  }

  static restoringFrom(bytes: Buffer): Archive {
    return new Archive(bytes, true);
  }

  /** Returns the stored number when restoring, else the given one. */
  number(value: number): number {
    const offset = this.advance(Float64Array.BYTES_PER_ELEMENT);
    if (this.isRestoring) return this.bytes!.readDoubleLE(offset);
    this.bytes?.writeDoubleLE(value, offset);
    return value;
  }

  fields<T>(owner: T, ...keys: Array<NumericKey<T>>): void {
    const numbers = owner as Record<NumericKey<T>, number>;
    for (const key of keys) {
      const value = this.number(numbers[key]);
      // A whole number read as a double would be boxed in every model from then on.
      if (this.isRestoring) numbers[key] = Object.is(value, value | 0) ? value | 0 : value;
    }
  }

  list(values: number[]): void {
    for (let i = 0; i < values.length; i++) values[i] = this.number(values[i]!);
  }

  /** Returns the stored part, if any, when restoring, else the given one. */
  optional<T extends Persistent>(part: T | undefined, create: () => T): T | undefined {
    if (this.number(part ? 1 : 0) === 0) return undefined;
    const present = part ?? create();
    present.persist(this);
    return present;
  }

  array(values: Float32Array | Int32Array | Uint16Array | Uint8Array): void {
    const offset = this.advance(values.byteLength);
    if (!this.bytes) return;
    const view = new Uint8Array(values.buffer, values.byteOffset, values.byteLength);
    if (this.isRestoring) view.set(this.bytes.subarray(offset, this.length));
    else this.bytes.set(view, offset);
  }

  private advance(size: number): number {
    this.length += size;
    if (this.bytes && this.length > this.bytes.length) {
      throw new Error('The saved model is cut short');
    }
    return this.length - size;
  }
}
