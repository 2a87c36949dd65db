import { defineConfig } from "vitest/config";

const patience = { testTimeout: 120_000, hookTimeout: 120_000 };

export default defineConfig({
  test: {
    projects: [
      {
        test: {
          name: "unit",
          include: ["test/**/*.test.ts"],
          exclude: ["test/real/**"],
          setupFiles: ["test/support/seed.ts"],
          ...patience,
        },
      },
      { test: { name: "real", include: ["test/real/**/*.test.ts"], ...patience } },
    ],
  },
});
