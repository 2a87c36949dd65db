import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { chromium } from "playwright-core";
import { expect } from "vitest";

function findChromium() {
  const folders = process.env.PATH.split(delimiter);
  const names = ["chromium", "chromium-browser", "google-chrome"];
  const found = names.flatMap((name) => folders.map((folder) => join(folder, name))).find(existsSync);
  return process.env.CHROMIUM ?? found ?? expect.fail("Install Chromium, or set CHROMIUM to its path.");
}

export function launchChromium() {
  const offline = ["background-networking", "component-update", "sync", "quic", "gpu"];
  const args = ["--no-first-run", ...offline.map((feature) => `--disable-${feature}`)];
  return chromium.launch({ executablePath: findChromium(), args });
}
