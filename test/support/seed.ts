import fc from "fast-check";
import { runsOf } from "./sweep.js";

// A fixed seed makes a failure repeatable. Set SEED to explore other cases.
fc.configureGlobal({ seed: Number(process.env.SEED ?? 20261220), numRuns: runsOf(100) });
