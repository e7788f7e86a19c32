import * as z from 'zod';

// Kibana forbids compiling code at run time, in the browser and on the server.
z.config({ jitless: true });
