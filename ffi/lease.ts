/** Lends pixels to a script, and keeps them for as long as it has any way to reach them. */
import type { Handle } from "./handle.ts";
import { nodeApiExport } from "./library.ts";
import type { Picture, Plane } from "./picture.ts";
import { pixels } from "./pixels.ts";

/** The `ac_view`s of some memory that have not ended. */
interface Loan {
  readonly owner: Handle;
  views: Deno.PointerValue[];
}

const REMINDER_MILLISECONDS = 100;

/** Loans that outlasted their leases. Each holds a reference to its owner. */
const overdue = new Set<Loan>();
let reminder: ReturnType<typeof setTimeout> | undefined;
let bufferOf: ((view: bigint) => ArrayBuffer) | undefined;

function isRepaid(loan: Loan): boolean {
  loan.views = loan.views.filter((view) => !pixels().viewEnd(view));
  return loan.views.length === 0;
}

function recall(loan: Loan): void {
  if (isRepaid(loan)) return;
  loan.owner.retain();
  overdue.add(loan);
  remind();
}

function remind(): void {
  if (reminder !== undefined || overdue.size === 0) return;
  reminder = setTimeout(() => {
    reminder = undefined;
    for (const loan of overdue) {
      if (isRepaid(loan) && overdue.delete(loan)) loan.owner[Symbol.dispose]();
    }
    remind();
  }, REMINDER_MILLISECONDS);
  Deno.unrefTimer(reminder);
}

// A script may keep a view and drop its frame, which the collector would then free.
const dropped = new FinalizationRegistry(recall);

/** The views that a script has of one picture. End it before giving up the picture. */
export class Lease {
  readonly #picture: Picture;
  readonly #loan: Loan;
  #buffers: ArrayBuffer[] = [];

  constructor(picture: Picture) {
    this.#picture = picture;
    this.#loan = { owner: picture.owner, views: [] };
    dropped.register(this, this.#loan, this);
  }

  view(): Plane[] {
    let plane = 0;
    return this.#picture.view((pointer, size) => {
      const index = plane++;
      if (this.#buffers[index]?.detached === false) return this.#buffers[index];
      const view = pixels().viewNew(pointer, BigInt(size));
      this.#loan.views.push(view);
      bufferOf ??= nodeApiExport("pixels") as (view: bigint) => ArrayBuffer;
      return this.#buffers[index] = bufferOf(Deno.UnsafePointer.value(view));
    });
  }

  /**
   * Empties the views. If one was transferred, or an asynchronous call still has it, the pixels
   * stay until that is over.
   */
  end(): void {
    dropped.unregister(this);
    try {
      for (const buffer of this.#buffers) if (!buffer.detached) buffer.transfer(0);
    } catch {
      // Node's markAsUntransferable() forbids it. The collector ends such a view.
    }
    this.#buffers = [];
    recall(this.#loan);
  }
}
