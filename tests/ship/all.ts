// "./run test:ship": what is too slow for every run, since it copies FFmpeg and builds the shim.
import "./permissions.ts";
import "./tools.ts";
import "./service.ts";
import "./package.ts";
