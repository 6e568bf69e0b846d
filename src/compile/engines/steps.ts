/** What the engines with fixed steps share. A step reads parameters and state as they are at its start. */
import { WITH_TIME } from '../../model/layout.ts';
import { local, real, repeat, repeatWhile, type Value, when } from '../language/code.ts';
import { checkSize, type EngineCode, type KernelParts } from '../parts.ts';
import { type Field, ONE } from '../rates.ts';

/** Given the length of a step, gives what writes the code of one. That must leave the registers up to date. */
type Stepper = (length: Field) => () => void;

/** The last step of a day ends with the day. Other ends are rounded, so that three steps of 0.1 end at 0.3. */
export function inSteps(parts: KernelParts, stepper: Stepper): EngineCode {
  const { experiment, terms, observer, memory, countState, rates } = parts;
  const { step = 1 } = experiment.model.layout.context;
  const { time } = terms;
  const perDay = Math.ceil(1 / step - 1e-9);
  const [taken, current] = [memory.cell('state'), memory.cell('work')];
  const isEven = Math.abs(perDay * step - 1) < 1e-9;
  const takeStep = stepper(
    isEven ? { ...ONE, at: () => real(step) } : { ...ONE, at: () => current, variation: WITH_TIME },
  );
  const advance = (stop: Value): void =>
    repeat((exit) => {
      const end = local(observer.nextDay);
      if (perDay > 1) {
        taken.add(1);
        const within = end.minus(1).plus(taken.times(step)).times(1e9).plus(0.5).apply('floor').over(1e9);
        when(
          taken.is('<', perDay),
          () => end.set(within),
          () => taken.set(0),
        );
      }
      if (experiment.metrics.reducers.samples.some(({ onDay }) => !Number.isInteger(onDay))) {
        const start = local(time);
        repeatWhile(observer.nextSample.is('<', end), () => {
          time.set(observer.nextSample);
          observer.takeSamples();
        });
        time.set(start);
      }
      if (!isEven) current.set(end.minus(time));
      rates.updateLive();
      takeStep();
      time.set(end);
      if (countState.stages.arrivals.length > 0) checkSize(parts);
      if (perDay === 1) return exit();
      when(end.is('>=', stop), exit);
      observer.observe();
      observer.whenTriggered(exit);
    });
  return { advance };
}
