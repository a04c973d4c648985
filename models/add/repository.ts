/** "owner/name", from that or from the address of a model's page on the hub. */
export function repositoryOf(source: string): string | undefined {
  const name = source.trim().replace(/^https:\/\/(?:huggingface|hf)\.co\/([^/]+\/[^/?#]+).*/, '$1');
  return /^\w[\w.-]*\/\w[\w.-]*$/.test(name) ? name : undefined;
}
