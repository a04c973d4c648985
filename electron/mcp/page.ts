import * as z from 'zod';

/** Assistants cut a tool's result at about 25,000 tokens, and some far sooner. */
const PAGE_CHARACTERS = 30_000;

export const pageInput = {
  offset: z.int().min(0).default(0).describe('How many to pass over. Give the last result’s nextOffset.'),
  limit: z.int().min(1).max(1000).default(200).describe('The most to give. A page may hold fewer.'),
};

export const pageOutput = {
  total: z.int(),
  nextOffset: z.int().nullable().describe('The offset of the next page, or null after the last.'),
};

export interface Page<Item> {
  items: Item[];
  total: number;
  nextOffset: number | null;
}

export function pageOf<Item>(all: Item[], { offset, limit }: { offset: number; limit: number }): Page<Item> {
  const items: Item[] = [];
  let characters = 0;
  for (const item of all.slice(offset, offset + limit)) {
    characters += JSON.stringify(item).length;
    if (characters > PAGE_CHARACTERS && items.length > 0) break;
    items.push(item);
  }
  const next = offset + items.length;
  return { items, total: all.length, nextOffset: next < all.length ? next : null };
}
