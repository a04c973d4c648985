import * as z from 'zod';

export const KEYED_SERVERS = ['speech', 'language'] as const;
export type KeyedServer = (typeof KEYED_SERVERS)[number];

/** Where a server's API key is. The key itself is never in the settings, and never goes back to the page. */
export const savedKeySchema = z.object({
  id: z.uuid(),
  /** The only server to which the key is sent. */
  origin: z.string().max(1000),
  /** Without a key store, it lasts until Earmark closes. */
  place: z.enum(['key-store', 'memory']),
});
export type SavedKey = z.infer<typeof savedKeySchema>;

export const apiKeySchema = z
  .string()
  .trim()
  .max(1000, 'A key can have up to 1,000 characters')
  .regex(/^[ -~]*$/, 'A key is one line of plain letters, digits and signs');

export const keyCommandSchemas = {
  /** Saves the key for that server's present address. An empty one removes it. */
  saveKey: z.object({ server: z.enum(KEYED_SERVERS), key: apiKeySchema }),
};

export interface KeyCommandResults {
  saveKey: SavedKey | null;
}

/** Of an address as people paste it, which may lack its scheme. */
export function originOf(address: string): string | undefined {
  const text = address.trim();
  try {
    const url = new URL(/^\w+:\/\//.test(text) ? text : `http://${text}`);
    return /^https?:$/.test(url.protocol) ? url.origin : undefined;
  } catch {
    return undefined;
  }
}

export function isLoopback({ hostname }: URL): boolean {
  return /^(localhost|127\.[\d.]+|\[::1\])$/.test(hostname);
}
