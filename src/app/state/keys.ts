/** Names for documents, tabs and attachments. */

export function randomKey(): string {
  return Array.from(crypto.getRandomValues(new Uint32Array(2)), (part) => part.toString(36)).join('');
}

/** The same short name for the same text: two 32-bit multiplicative hashes. */
export function keyOfText(text: string): string {
  return [0x01000193, 0x5bd1e995]
    .map((factor) => {
      let hash = text.length;
      for (let i = 0; i < text.length; i++)
        hash = Math.imul(hash ^ (hash >>> 15) ^ text.charCodeAt(i), factor);
      return (hash >>> 0).toString(36);
    })
    .join('-');
}

export function servedOrigin(text: string): string {
  return `served ${keyOfText(text)}`;
}
