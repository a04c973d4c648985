import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { modelFolder } from './cache';

/** What this computer has learnt about an installed speech model. */
export interface Health {
  /** Seconds of speech a second. A model has one once it has passed the self-test. */
  speed?: number;
  setAside?: string;
}

function healthPath(id: string): string {
  return join(modelFolder(id), 'health.json');
}

export function readHealth(id: string): Health {
  try {
    const { speed, setAside } = JSON.parse(readFileSync(healthPath(id), 'utf8')) as Health;
    if (typeof setAside === 'string') return { setAside };
    return typeof speed === 'number' ? { speed } : {};
  } catch {
    return {};
  }
}

export function writeHealth(id: string, health: Health): void {
  try {
    writeFileSync(healthPath(id), JSON.stringify(health));
  } catch {
    // In a read-only model cache, the self-test runs at each start instead.
  }
}
