/** `npm test` runs a part of what is heavy by nature, and `npm run test:sweep` the whole. */
import { test } from "vitest";

export const WHOLE = Boolean(process.env.SWEEP);

/** Every `step`th case, or all. */
export const someOf = (cases, step) => cases.filter((_, index) => WHOLE || index % step === 0);

/** A quarter of a property's runs, or all. */
export const runsOf = (count) => (WHOLE ? count : Math.ceil(count / 4));

/** For one case that cannot be made smaller. */
export const sweepTest = test.runIf(WHOLE);
