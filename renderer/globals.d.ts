declare module '*.css';

interface Window {
  /** Set by the preload script in Electron, and absent in a browser. */
  earmark?: import('../electron/contract/messages').Bridge;
}

// The audio thread's scope, for which TypeScript has no library.
declare const sampleRate: number;
declare const AudioWorkletProcessor: new () => { readonly port: MessagePort };
declare function registerProcessor(name: string, processor: new () => object): void;
