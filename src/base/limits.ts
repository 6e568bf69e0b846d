/** The largest input accepted. docs/limits.md lists the same figures. */
export const LIMITS = {
  scenarioBytes: 1e6,
  yamlAliases: 1000,
  nesting: 200,
  expressionCharacters: 10_000,
  compartments: 250,
  transitions: 1000,
  cases: 10_000,
  replicates: 1e7,
  days: 1e5,
  nodes: 5e7,
  edges: 5e8,
  fileBytes: 5e8,
  labels: 1.5e7,
  eventsPerReplicate: 1e11,
} as const;
