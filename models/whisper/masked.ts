/** Added to an attention score or a logit to rule it out. */
export const MASKED = -1e9;
