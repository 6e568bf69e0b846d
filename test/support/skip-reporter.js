/** Lists skipped tests with their reasons, and fails the run on any of them if EPILOOM_NO_SKIPS=1. */
export default class SkipReporter {
  onTestRunEnd(modules) {
    const skipped = modules.flatMap((module) => [...module.children.allTests('skipped')]);
    const explained = skipped.filter((test) => test.result().note);
    const forbidden = process.env.EPILOOM_NO_SKIPS === '1';
    // A test left out by a name filter counts as skipped too, but has no reason worth a line.
    for (const test of forbidden ? skipped : explained) {
      console.log(`Skipped: ${test.fullName}\n  ${test.result().note ?? 'No reason was given.'}`);
    }
    if (forbidden && skipped.length > 0) {
      console.error(`EPILOOM_NO_SKIPS=1 allows no skipped test, and there were ${skipped.length}.`);
      process.exitCode = 1;
    }
  }
}
