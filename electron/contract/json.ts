import type { JsonLimits } from './limits';

/** The message completes "It …". */
export class OversizedJson extends Error {}

/** `JSON.parse` after one quick pass, because a few megabytes of brackets would take a gigabyte to build. */
export function parseBoundedJson(text: string, { depth, values }: JsonLimits): unknown {
  let [open, count, inString] = [0, 1, false];
  for (let at = 0; at < text.length; at++) {
    const mark = text[at];
    if (mark === '"') inString = !inString;
    else if (inString) at += mark === '\\' ? 1 : 0;
    else if (mark === ']' || mark === '}') open--;
    else if (mark === '[' || mark === '{' || mark === ',') {
      if (mark !== ',' && ++open > depth)
        throw new OversizedJson(`is nested more than ${depth} deep, which is the limit`);
      if (++count > values)
        throw new OversizedJson(`has more than ${values.toLocaleString('en-US')} values, which is the limit`);
    }
  }
  return JSON.parse(text);
}
