import { uptime } from 'node:os';
import { SAMPLE_RATE } from '../contract/clock';
import { minutesOfRoom } from '../store/room';

const TICK_MS = 500;
/** Counted in ticks, so that a pause of this process is not taken for a dead input. */
const STALL_TICKS = 10;
const LOW_DISK_MINUTES = 60;
/** A tick that is this late was slept through, unless the audio of that time follows within `CATCH_UP_TICKS`. */
const SLEEP_SECONDS = 5;
const CATCH_UP_TICKS = 4;

export interface VitalsListeners {
  channels(): number;
  /** Where the meeting's clock stands, in samples. */
  position(): number;
  onStall(isStalled: boolean): void;
  /** Undefined when there is plenty again. */
  onLowDisk(minutes: number | undefined): void;
  onFullDisk(): void;
  onSlept(seconds: number, atSample: number): void;
}

/** Watches a recording for what its audio cannot show: that none comes, that the computer slept, that the disk fills. */
export class Vitals {
  private readonly timer = setInterval(() => this.tick(), TICK_MS);
  private quietTicks = 0;
  private heardSamples = 0;
  private diskMinutes: number | undefined;
  /** The system's uptime counts sleep, and no change of the date moves it. */
  private last = { uptime: uptime(), heardSamples: 0, atSample: 0 };
  private lapse: { seconds: number; heardSamples: number; atSample: number; ticks: number } | undefined;

  constructor(
    private readonly home: string,
    private readonly listeners: VitalsListeners,
  ) {}

  hear(samples: number): void {
    if (this.quietTicks >= STALL_TICKS) this.listeners.onStall(false);
    this.quietTicks = 0;
    this.heardSamples += samples;
  }

  close(): void {
    clearInterval(this.timer);
  }

  private tick(): void {
    if (++this.quietTicks === STALL_TICKS) this.listeners.onStall(true);
    this.checkSleep();
    this.checkDisk();
  }

  private checkSleep(): void {
    const { last, heardSamples, listeners } = this;
    this.last = { uptime: uptime(), heardSamples, atSample: listeners.position() };
    const seconds = this.last.uptime - last.uptime;
    if (seconds > SLEEP_SECONDS) this.lapse = { ...last, seconds, ticks: 0 };
    const { lapse } = this;
    if (!lapse || ++lapse.ticks <= CATCH_UP_TICKS) return;
    this.lapse = undefined;
    const made = (heardSamples - lapse.heardSamples) / SAMPLE_RATE - (CATCH_UP_TICKS * TICK_MS) / 1000;
    if (made < lapse.seconds / 2) listeners.onSlept(lapse.seconds, lapse.atSample);
  }

  private checkDisk(): void {
    const room = Math.ceil(minutesOfRoom(this.home, this.listeners.channels()));
    if (room === 0) return this.listeners.onFullDisk();
    // Two marks, so that a disk near the first does not warn again and again.
    const isLow = room <= LOW_DISK_MINUTES * (this.diskMinutes === undefined ? 1 : 1.25);
    const minutes = isLow ? room : undefined;
    if (minutes !== this.diskMinutes) this.listeners.onLowDisk((this.diskMinutes = minutes));
  }
}
