declare module '*.css';

interface Window {
  /** Set by the preload script in Electron, and absent in a browser. */
  earmark?: import('../electron/contract/messages').Bridge;
}
