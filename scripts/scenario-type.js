// Writes the JSON Schema of scenarios as a plain TypeScript type, so that users need no zod and see each key's text.

/** A longer type that occurs again is given a name. */
const LONGEST_REPEATED = 400;

export function scenarioType(root) {
  const identity = (schema) => JSON.stringify({ ...schema, description: undefined });
  const counts = new Map();
  const count = (value) => {
    if (typeof value !== 'object' || value === null) return;
    const seen = counts.get(identity(value)) ?? 0;
    counts.set(identity(value), seen + 1);
    if (seen === 0) Object.values(value).forEach(count);
  };
  count(root);

  const names = new Map();
  const aliases = new Map();
  function typeOf(schema, key, indent) {
    const id = identity(schema);
    if (id.length <= LONGEST_REPEATED || counts.get(id) < 2) return spelledOut(schema, key, indent);
    if (!names.has(id)) {
      const words = schema.properties?.type?.const ?? schema.properties?.distribution?.const ?? key;
      const stem = `${words.replace(/(?:^|_)(.)/g, (_, letter) => letter.toUpperCase())}Spec`;
      let name = stem;
      for (let number = 2; aliases.has(name); number++) name = `${stem}${number}`;
      names.set(id, name);
      aliases.set(name, '').set(name, spelledOut(schema, key, ''));
    }
    return names.get(id);
  }

  function spelledOut(schema, key, indent) {
    const inner = (each) => typeOf(each, key, indent);
    const { anyOf, oneOf, type, items, properties, required = [], additionalProperties } = schema;
    if (anyOf ?? oneOf) return (anyOf ?? oneOf).map(inner).join(' | ');
    if ('const' in schema) return JSON.stringify(schema.const);
    if (schema.enum) return schema.enum.map((value) => JSON.stringify(value)).join(' | ');
    if (Array.isArray(type)) return type.join(' | ');
    if (type === 'array')
      return Array.isArray(items) ? `[${items.map(inner).join(', ')}]` : `(${inner(items)})[]`;
    if (type !== 'object') return type ?? 'unknown';
    if (!properties) return `Record<string, ${inner(additionalProperties)}>`;
    const deeper = `${indent}  `;
    const members = Object.entries(properties).map(([name, member]) => {
      const comment = member.description ? `${deeper}/** ${member.description} */\n` : '';
      return `${comment}${deeper}${name}${required.includes(name) ? '' : '?'}: ${typeOf(member, name, deeper)};\n`;
    });
    return `{\n${members.join('')}${indent}}`;
  }

  const scenario = spelledOut(root, 'scenario', '');
  return [
    `/** A scenario as a plain object, with the keys of a scenario file. */\ntype Scenario = ${scenario};`,
    ...[...aliases].map(([name, type]) => `type ${name} = ${type};`),
    'export type { Scenario };\n',
  ].join('\n');
}
