import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import ts from 'typescript-eslint';

const core = [
  'base',
  'simd',
  'math',
  'data',
  'scenario',
  'model',
  'population',
  'compile',
  'engine',
  'analysis',
  'observation',
  'ensemble',
];

/** What each folder of src/ may import. docs/architecture.md explains the flow. */
const mayImport = {
  base: [],
  simd: ['base'],
  math: ['base', 'simd'],
  data: ['base', 'math'],
  scenario: ['base', 'math'],
  model: ['base', 'math', 'scenario'],
  population: ['base', 'simd', 'math', 'data', 'scenario'],
  compile: ['base', 'simd', 'math', 'scenario', 'model', 'population'],
  engine: ['base', 'simd', 'math', 'scenario', 'model', 'population', 'compile'],
  analysis: ['base', 'math', 'model', 'population', 'compile', 'engine'],
  observation: ['base', 'simd', 'math', 'data', 'scenario', 'model', 'population', 'compile'],
  ensemble: core,
  infer: ['base', 'math'],
  calibrate: [...core, 'infer'],
  fit: core,
  optimize: core,
  sensitivity: core,
  report: ['base'],
  node: [...core, 'calibrate', 'fit', 'optimize', 'sensitivity', 'report'],
  app: [...core, 'calibrate', 'fit', 'sensitivity', 'report'],
  cli: [...core, 'calibrate', 'fit', 'optimize', 'sensitivity', 'report', 'node'],
};

function flowRule(folder) {
  const others = Object.keys(mayImport).filter(
    (name) => name !== folder && !mayImport[folder].includes(name),
  );
  const portable = folder !== 'node' && folder !== 'cli';
  const patterns = others.map((name) => ({
    regex: `^(\\.\\./)+${name}/`,
    message: `${folder}/ may not import ${name}/.`,
    allowTypeImports:
      folder === 'report' &&
      ['analysis', 'ensemble', 'calibrate', 'fit', 'optimize', 'sensitivity'].includes(name),
  }));
  if (portable) patterns.push({ regex: '^node:', message: `${folder}/ also runs in browsers.` });
  return {
    files: [`src/${folder}/**`],
    rules: {
      '@typescript-eslint/no-restricted-imports': ['error', { patterns }],
      'no-restricted-globals': portable
        ? ['error', 'process', 'Buffer', ...(folder === 'app' ? [] : ['document', 'window'])]
        : 'off',
    },
  };
}

export default defineConfig(
  { ignores: ['dist', 'results', 'src/simd/generated'] },
  js.configs.recommended,
  ts.configs.recommended,
  { rules: { 'no-eval': 'error', 'no-new-func': 'error', eqeqeq: 'error' } },
  {
    files: ['**/*.js'],
    languageOptions: {
      globals: { console: 'readonly', process: 'readonly', performance: 'readonly', URL: 'readonly' },
    },
  },
  {
    files: ['src/**'],
    // The AssemblyScript compiler checks its own types.
    ignores: ['src/simd/assembly/**'],
    extends: [ts.configs.recommendedTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
    rules: {
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      '@typescript-eslint/no-non-null-assertion': 'error',
      'no-restricted-properties': ['error', { object: 'Math', property: 'random', message: 'Use a Random.' }],
    },
  },
  // A schema is its own type annotation.
  { files: ['src/scenario/schema/**'], rules: { '@typescript-eslint/explicit-function-return-type': 'off' } },
  Object.keys(mayImport).map(flowRule),
);
