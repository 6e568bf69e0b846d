import * as z from 'zod';

/** A map that refuses unknown keys. The issue's message carries the valid ones, for suggesting the nearest. */
export function map<Shape extends z.ZodRawShape>(shape: Shape) {
  return z.strictObject(shape, {
    error: (issue) => (issue.code === 'unrecognized_keys' ? Object.keys(shape).join(' ') : undefined),
  });
}

export const expression = z.union([z.number(), z.string()]);

/** An optional number or expression, with the text that editors show for it. */
export function setting(description: string) {
  return expression.optional().describe(description);
}

/** A name that expressions can use. */
export const identifier = z.string().refine((text) => /^\p{L}[\p{L}\p{N}_]*$/u.test(text), {
  error: 'A name starts with a letter and holds only letters, digits and underscores.',
});

export const name = z
  .string()
  .refine((text) => /^\p{L}/u.test(text), { error: 'A name starts with a letter.' });

/** The label of a node, group or place. */
export const label = z.union([z.string(), z.number()]);

export const labels = z.union([label, z.array(label)]);

export const column = z.union([z.string(), z.number()]);

/** The distributions, each with further keys that depend on what is being drawn. */
export function distribution<Extra extends z.ZodRawShape>(given: Extra) {
  const extra = {
    min: setting('Truncates the distribution: no draw is below this.'),
    max: setting('Truncates the distribution: no draw is above this.'),
    ...given,
  };
  return z.discriminatedUnion('distribution', [
    map({
      ...(given as Omit<Extra, 'max'>),
      distribution: z.literal('uniform'),
      min: expression,
      max: expression,
    }),
    map({
      distribution: z.enum(['normal', 'lognormal', 'gamma', 'weibull']),
      mean: expression,
      sd: expression,
      ...extra,
    }),
    map({ distribution: z.enum(['exponential', 'poisson']), mean: expression, ...extra }),
    map({ distribution: z.literal('beta'), a: expression, b: expression, ...extra }),
    map({
      distribution: z.literal('negative_binomial'),
      mean: expression,
      k: expression.describe('Dispersion: the variance is mean + mean^2 / k.'),
      ...extra,
    }),
    map({
      distribution: z.literal('zeta'),
      exponent: expression,
      cutoff: setting('Multiplies the chance of k by exp(-k / cutoff).'),
      ...extra,
    }),
  ]);
}
