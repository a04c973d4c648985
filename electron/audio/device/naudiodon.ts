type InputStream = NodeJS.ReadableStream & { start(): void; quit(): Promise<void> };
export type OutputStream = NodeJS.WritableStream & { start(): void };

/** The part of naudiodon in use. It is optional, so its own types may be missing. */
export interface Naudiodon {
  getDevices(): {
    id: number;
    name: string;
    hostAPIName: string;
    maxInputChannels: number;
    maxOutputChannels: number;
    defaultSampleRate: number;
  }[];
  getHostAPIs(): { defaultHostAPI: number; HostAPIs: { name: string; type: string; defaultInput: number }[] };
  AudioIO(options: { inOptions: object }): InputStream;
  AudioIO(options: { outOptions: object }): OutputStream;
}

export function loadNaudiodon(): Naudiodon {
  return require('naudiodon') as Naudiodon;
}
