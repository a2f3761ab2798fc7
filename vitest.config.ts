import { defineConfig } from "vitest/config";

// Tests import the build (`#dist/...`) natively: it is what ships, and what threads and child processes load.
export default defineConfig({
  test: {
    chaiConfig: { truncateThreshold: 400 },
    globalSetup: "test/support/data.ts",
    include: ["test/**/*.test.ts"],
    maxWorkers: "100%",
    testTimeout: 180_000,
    hookTimeout: 180_000,
    server: { deps: { external: [/\/dist\//] } },
  },
});
