// Each target is a function, which may take a stack for what it opens.
import * as broadcast from "./broadcast.ts";
import * as graphics from "./graphics.ts";
import * as pipelines from "./pipelines.ts";

export const TARGETS = { ...pipelines, ...broadcast, ...graphics };
