// A static server of `dist`, for this machine only.

import { join } from "node:path";
import { context } from "esbuild";

export const DIST = join(import.meta.dirname, "../dist");

export interface Server {
  url: string;
  close(): Promise<void>;
}

/** Port 0 is any that is free. Without a port it is the first free one from 8000. */
export async function serve(port?: number): Promise<Server> {
  const server = await context({ logLevel: "silent" });
  const bound = await server.serve({ servedir: DIST, host: "127.0.0.1", ...(port === undefined ? {} : { port }) });
  return { url: `http://127.0.0.1:${bound.port}/`, close: () => server.dispose() };
}
