import { statfsSync } from 'node:fs';
import { formatBytes, freeBytes } from '../../models/disk';
import { SAMPLE_RATE } from '../contract/clock';

/** A recording leaves this much of the disk, for the database to finish the meeting in. */
const RESERVE_BYTES = 20e6;
const CHANNEL_BYTES_A_MINUTE = 60 * SAMPLE_RATE * 2;

/** How long a recording can go on. Infinity where the system cannot tell. */
export function minutesOfRoom(home: string, channels = 1): number {
  try {
    const free = freeBytes(home);
    // Some network file systems give zero for all their sizes.
    if (free === 0 && statfsSync(home).blocks === 0) return Infinity;
    return Math.max(0, free - RESERVE_BYTES) / (channels * CHANNEL_BYTES_A_MINUTE);
  } catch {
    return Infinity;
  }
}

export function noRoomMessage(home: string): string {
  return `The disk that holds ${home} is full: less than ${formatBytes(RESERVE_BYTES)} is free. Free some space to record.`;
}
