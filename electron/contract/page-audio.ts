import * as z from 'zod';

/** Audio that the page captured. `pcm` is base64 of 16-bit little-endian mono samples. */
export const pageAudioSchema = z.object({
  pcm: z.base64().max(1_000_000),
  sampleRate: z.int().min(8000).max(192_000),
});

export const PAGE_GAPS = ['reload', 'unplugged'] as const;
export type PageGap = (typeof PAGE_GAPS)[number];
