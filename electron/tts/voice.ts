export interface Delivery {
  /** 1 is the voice's own pace. */
  speed: number;
  /** 1 is the voice's own randomness, and 0 is none. */
  noise: number;
}

/** One piece of text, as it is turned into sound. */
export interface Synthesis {
  readonly done: boolean;
  /** About `seconds` more of it; a voice that streams by clauses gives the next clause. */
  read(seconds: number): Promise<Float32Array>;
}

export interface VoiceFormat {
  sampleRate: number;
  /** `exact` equals whole synthesis. The others join pieces by overlap-add. */
  method: 'exact' | 'windows' | 'clauses';
}

export interface Voice extends VoiceFormat {
  stream(text: string, delivery: Delivery): Promise<Synthesis>;
  /** In one run of the published graph. */
  whole(text: string, delivery: Delivery): Promise<Float32Array>;
}
