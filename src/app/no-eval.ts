/**
 * The page's policy forbids `eval`, and Firefox logs an error when zod tests for it. This is zod's `config`, set
 * without loading zod, which the page needs only for fits and the editor.
 */
Object.assign(globalThis, { __zod_globalConfig: { jitless: true } });
