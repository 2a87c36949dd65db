// These tests need Chromium, so their names keep them out of `npm test`.
export default {
  test: { include: ["test/browser/*.browser.ts"], testTimeout: 120_000, hookTimeout: 120_000 },
};
