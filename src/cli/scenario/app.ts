import { refuse } from '../../base/problem.ts';
import { serveApp } from '../../node/app-server.ts';
import { printWarning } from './flags.ts';

/** Browsers store work by address, so the same port each time brings it back. */
const USUAL_PORT = 4747;

export async function appCommand(file: string | undefined, { port }: { port?: string }): Promise<void> {
  if (port !== undefined && !(/^\d+$/.test(port) && Number(port) < 65_536))
    refuse(`--port ${port} is not a port`, 'Give a whole number up to 65535, or 0 for any that is free.');
  const url = await serveApp(Number(port ?? USUAL_PORT), file, printWarning).catch(
    (error: NodeJS.ErrnoException) => {
      if (error.syscall !== 'listen') throw error;
      const cause = `port ${port ?? USUAL_PORT} ${error.code === 'EADDRINUSE' ? 'is in use' : `cannot be opened (${error.code})`}`;
      if (port !== undefined) refuse(cause, 'Choose another --port, or 0 for any that is free.');
      printWarning({
        cause: `${cause}, so the app gets another`,
        fix: 'Work that the browser has stored at the usual address will not show here.',
      });
      return serveApp(0, file, () => undefined);
    },
  );
  console.log(`Open ${url} in a browser. Press Ctrl+C to stop.`);
}
