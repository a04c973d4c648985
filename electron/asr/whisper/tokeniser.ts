import { readTokenizerFile } from '../../../models/whisper/pieces';

export type Tokenise = (text: string) => Promise<number[]>;

/** Text to tokens, for prompts. Files with no vocabulary need none, so the tokenizer loads on first use. */
export function lazyTokeniser(modelFolder: string): Tokenise {
  const load = async (): Promise<(text: string) => number[]> => {
    const { Tokenizer } = await import('@huggingface/tokenizers');
    // With no added tokens, a user's "<|endoftext|>" stays text.
    const tokenizer = new Tokenizer({ ...readTokenizerFile(modelFolder), added_tokens: [] }, {});
    return (text) => tokenizer.encode(text, { add_special_tokens: false }).ids;
  };
  let loading: ReturnType<typeof load> | undefined;
  return async (text) => (await (loading ??= load()))(` ${text.trim()}`);
}
