import { HOST } from './host.ts';
import { local, real, type Value, when } from './language/code.ts';

/**
 * The count whose level in a binomial distribution is that of the normal deviate `w`, from Giles and Beentjes'
 * expansion of the inverse. Wherever its bound on the error, widened by half, leaves any doubt, the
 * host adds up the probabilities instead. A `probability` of 0 with infinite `trials` is Poisson.
 */
export function expansion(w: Value, mean: Value, variance: Value, trials: Value, probability: Value): Value {
  const square = local(w.times(w));
  const [sd, precision] = [local(variance.apply('sqrt')), local(real(1).over(variance))];
  const pq = local(probability.times(real(1).minus(probability)));
  const skew = local(
    square
      .plus(2)
      .times(1 / 6)
      .plus(
        probability.times(
          real(1)
            .minus(square)
            .times(1 / 3),
        ),
      ),
  );
  const third = w.times(1 / 72).times(pq.times(real(14).minus(square.plus(square))).minus(square.plus(2)));
  const x = local(mean.plus(skew).plus(sd.times(w.plus(third.times(precision)))));
  const slack = local(
    square
      .times(square.plus(2))
      .plus(4)
      .times(1.5 / 160)
      .times(precision),
  );
  const count = local(x.plus(slack).apply('floor'));
  const isInRange = square
    .is('<=', variance.atLeast(9).atMost(36))
    .and(count.is('>=', 0))
    .and(count.is('<=', trials));
  when(x.minus(slack).is('>=', count).and(isInRange).not(), () =>
    count.set(HOST.countAtDeviate.call(w, mean, trials, count)),
  );
  return count;
}
