import { availableParallelism } from "node:os";
import { defineConfig } from "vitest/config";
import { nativeSource } from "./test/support/native-source.js";

const shared = {
  testTimeout: 120_000,
  hookTimeout: 120_000,
  // Test files share a process, so that the source is loaded and optimized once. Each must undo what it changes.
  isolate: false,
  // Every core is busy, so the collector does best to work seldom, and alone.
  execArgv: ["--min-semi-space-size=32", "--max-semi-space-size=32", "--single-threaded-gc"],
  server: { deps: { external: [/\/(\.build|dist)\//] } },
};
// No test leaves this machine, and Node would read these certificates at every start.
delete process.env.NODE_EXTRA_CA_CERTS;

const plugins = [nativeSource()];

export default defineConfig({
  test: {
    maxWorkers: availableParallelism(),
    projects: [
      {
        plugins,
        test: {
          name: "unit",
          include: ["test/**/*.test.ts"],
          exclude: ["test/real/**"],
          setupFiles: ["test/support/seed.ts"],
          ...shared,
        },
      },
      {
        plugins,
        test: { name: "real", include: ["test/real/**/*.test.ts"], env: { OWN_PROCESS: "1" }, ...shared },
      },
    ],
  },
});
