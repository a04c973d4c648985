import type { EngineEvent } from '../contract/events';
import type { Fact } from '../contract/facts';
import type { Store } from '../store/store';
import { FactBook } from './book';
import type { FactChanges } from './instant/ledger';

/** Takes only the facts that start in one line, from a pass that has read just the talk around that line. */
export class LineBook extends FactBook {
  constructor(
    store: Store,
    meeting: string,
    emit: (event: EngineEvent) => void,
    private readonly line: string,
  ) {
    super(store, meeting, emit);
  }

  override all(): Fact[] {
    return this.quoting(this.line).filter((fact) => this.startsHere(fact));
  }

  /** So that the pass reads to its end first, and reports once. */
  override hasFacts(): boolean {
    return true;
  }

  override applyInstant({ facts, withdrawn }: FactChanges): void {
    super.applyInstant({ facts: facts.filter((fact) => this.startsHere(fact)), withdrawn });
  }

  private startsHere({ evidence }: Fact): boolean {
    return evidence[0]?.segment === this.line;
  }
}
