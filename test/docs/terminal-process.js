// Runs one script after another as if each were a process of its own, which saves starting one.
import { inspect } from 'node:util';
import { pathToFileURL } from 'node:url';

let output = '';
let runs = 0;
process.stdout.setMaxListeners(0);
process.stdout.write = process.stderr.write = (text) => Boolean((output += text));

process.on('message', async ({ script, args, folder }) => {
  output = '';
  process.exitCode = 0;
  process.argv = [process.execPath, script, ...args];
  process.chdir(folder);
  try {
    await import(`${pathToFileURL(script).href}?${runs++}`);
  } catch (error) {
    output += inspect(error);
    process.exitCode = 1;
  }
  // Windows cannot remove a folder that a process is in.
  process.chdir(import.meta.dirname);
  process.send({ status: process.exitCode, output });
});
