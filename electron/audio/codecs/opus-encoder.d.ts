// The package's main entry prefers its native builds, which cannot be bundled.
declare module '@evan/opus/wasm/index.js' {
  export class Encoder {
    constructor(options: { channels: 1 | 2; sample_rate: number; application: 'voip' | 'audio' });
    /** Sets a value, or with none gives it. */
    ctl(request: number, value?: number): number;
    encode(frame: Int16Array): Uint8Array;
  }
}
