import { samplesFromSeconds } from '../contract/clock';
import type { RecognitionRequest, Transcript } from './recogniser';

/** No model is loaded, so the audio is not at fault and the work can wait. */
export class ModelUnavailableError extends Error {}

export interface Heard extends Transcript {
  model: string;
}

/** The user's own live audio goes first. A guest is another program's live stream. */
const PRIORITIES = ['final', 'interim', 'guest-final', 'bulk', 'guest-interim'] as const;

/** These bound the memory of a batch, which holds each row's encoder output. */
const MAX_BATCH_ROWS = 8;
const MAX_BATCH_SAMPLES = samplesFromSeconds(56);

export interface Job {
  priority: (typeof PRIORITIES)[number];
  sampleCount: number;
  /** Called when the job's turn comes, so a queue holds no audio. A stale job gives undefined. */
  request(): RecognitionRequest | undefined;
}

interface Waiting extends Job {
  resolve(heard: Heard | undefined): void;
  reject(error: unknown): void;
  alone?: boolean;
}

/** Shares one recogniser among channels and files, one call at a time. */
export class Scheduler {
  /** Set while a meeting is recorded: a large batch would hold its words up. */
  yieldsOften = false;
  /** Their words would be held up too. */
  liveGuests = 0;
  private queue: Waiting[] = [];
  private readonly finals = new Set<Promise<unknown>>();
  private running = false;

  constructor(
    private readonly speech: {
      ready(): Promise<unknown>;
      transcribe(requests: RecognitionRequest[]): Promise<Heard[]>;
    },
  ) {}

  /** Resolves with undefined when the job went stale. */
  submit(job: Job): Promise<Heard | undefined> {
    const heard = new Promise<Heard | undefined>((resolve, reject) => {
      this.queue.push({ ...job, resolve, reject });
      if (!this.running) void this.run();
    });
    if (job.priority !== 'final') return heard;
    this.finals.add(heard);
    return heard.finally(() => this.finals.delete(heard));
  }

  /** Resolves when the user's own finals that wait now are done. Other work on the processor can give way so. */
  afterFinals(): Promise<unknown> {
    return Promise.allSettled(this.finals);
  }

  private async run(): Promise<void> {
    this.running = true;
    while (this.queue.length > 0) {
      try {
        await this.speech.ready();
        await this.serve(this.takeBatch());
      } catch (error) {
        for (const job of this.queue.splice(0)) job.reject(error);
      }
      // Lets those who waited for this result queue their next jobs before the next choice is made.
      await new Promise(setImmediate);
    }
    this.running = false;
  }

  private async serve(jobs: Waiting[]): Promise<void> {
    try {
      const requests = jobs.map((job) => job.request());
      const fresh = requests.filter((request) => request !== undefined);
      const results = fresh.length > 0 ? await this.speech.transcribe(fresh) : [];
      jobs.forEach((job, index) => job.resolve(requests[index] && results.shift()));
    } catch (error) {
      if (jobs.length === 1) jobs[0]!.reject(error);
      // One bad span must not fail the others that shared its batch.
      else this.queue.unshift(...jobs.map((job) => ({ ...job, alone: true })));
    }
  }

  /** The most urgent job. Stored audio takes along the jobs nearest to it in length, as rows are padded. */
  private takeBatch(): Waiting[] {
    const priority = PRIORITIES.find((level) => this.queue.some((job) => job.priority === level));
    const [first, ...others] = this.queue.filter((job) => job.priority === priority) as [
      Waiting,
      ...Waiting[],
    ];
    const batch = [first];
    if (priority === 'bulk' && !first.alone && !this.yieldsOften && this.liveGuests === 0) {
      const distance = (job: Waiting): number => Math.abs(job.sampleCount - first.sampleCount);
      for (const job of others.filter(({ alone }) => !alone).sort((a, b) => distance(a) - distance(b))) {
        const longest = Math.max(job.sampleCount, ...batch.map(({ sampleCount }) => sampleCount));
        if (batch.length < MAX_BATCH_ROWS && longest * (batch.length + 1) <= MAX_BATCH_SAMPLES)
          batch.push(job);
      }
    }
    this.queue = this.queue.filter((job) => !batch.includes(job));
    return batch;
  }
}
