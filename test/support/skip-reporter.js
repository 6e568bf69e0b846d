/** Says in a line for each reason why tests were skipped, and fails the run on any skip if EPILOOM_NO_SKIPS=1. */
export default class SkipReporter {
  onTestRunEnd(modules) {
    const skipped = modules.flatMap((module) => [...module.children.allTests('skipped')]);
    const counts = new Map();
    // A test left out by a name filter counts as skipped too, but has no reason worth a line.
    for (const note of skipped.flatMap((test) => test.result().note ?? []))
      counts.set(note, (counts.get(note) ?? 0) + 1);
    for (const [note, count] of counts) console.log(`Skipped ${count}: ${note}`);
    if (process.env.EPILOOM_NO_SKIPS !== '1' || skipped.length === 0) return;
    for (const test of skipped) console.error(`Skipped: ${test.fullName}`);
    console.error(`EPILOOM_NO_SKIPS=1 allows no skipped test, and there were ${skipped.length}.`);
    process.exitCode = 1;
  }
}
