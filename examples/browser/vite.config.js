// From the repository's root: `npx vite examples/browser`, or `npx vite build examples/browser`.
export default {
  // Relative addresses let the built page be served from any folder.
  base: "./",
  worker: { format: "es" },
};
