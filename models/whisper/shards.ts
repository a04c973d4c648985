import * as z from 'zod';
import { MODEL_LIMITS } from '../../electron/contract/limits';

export const SHARD_INDEX = 'model.safetensors.index.json';

/** Gives the files that an index names. They become paths, so each must be a plain name. */
export const shardIndexSchema = z
  .object({ weight_map: z.record(z.string(), z.string()).default({}) })
  .transform(({ weight_map: map }) => [...new Set(Object.values(map))])
  .pipe(
    z
      .array(z.string())
      .max(MODEL_LIMITS.shards, `it names more than ${MODEL_LIMITS.shards} shards, which is the limit`)
      .check(({ value, issues }) => {
        const input = value.find((shard) => !/^\w[\w.-]{0,200}\.safetensors$/.test(shard));
        const message = `it names "${input?.slice(0, 200)}", which is not a shard beside it`;
        if (input !== undefined) issues.push({ code: 'custom', input, message });
      }),
  );
