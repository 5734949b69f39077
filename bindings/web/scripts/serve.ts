// Serves the playground until it is interrupted.

import { serve } from "./server";

console.log(`The playground is at ${(await serve()).url}`);
