const NAMED: Record<string, string> = { amp: '&', quot: '"', lt: '<', gt: '>', apos: "'" };

/** GML and Pajek have no escapes of their own, so writers borrow those of XML. */
export function withoutEntities(text: string): string {
  if (!text.includes('&')) return text;
  return text
    .replace(/&(?:(amp|quot|lt|gt|apos)|#(\d+|x[\da-fA-F]+));/g, (entity, name?: string, digits?: string) => {
      const code = Number(`0${digits}`);
      return name ? NAMED[name] : code > 0 && code <= 0x10ffff ? String.fromCodePoint(code) : entity;
    })
    .normalize();
}
