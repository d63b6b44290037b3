import { pathToFileURL } from "node:url";
import { chromium } from "playwright-core";
import { findProgram } from "../../dist/harness/runtime/host-programs.js";

export const CHROMIUM = findProgram("chromium") ?? findProgram("chromium-browser");

const QUIET = [
  "--disable-gpu",
  "--disable-quic",
  "--disable-background-networking",
  "--disable-component-update",
  "--disable-sync",
];

export function launchBrowser() {
  return chromium.launch({ executablePath: CHROMIUM, args: QUIET });
}

/** Opens a report, offline, and waits until its charts are drawn. `troubles` collects errors, dialogs and requests. */
export async function openReport(browser, path, options = {}) {
  const page = await browser.newPage({ offline: true, ...options });
  const url = pathToFileURL(path).href;
  const troubles = [];
  page.on("pageerror", (error) => troubles.push(error.message));
  page.on("console", (message) => troubles.push(message.text()));
  page.on("dialog", (dialog) => troubles.push(dialog.message()) && dialog.dismiss());
  page.on("request", (request) => request.url() !== url && troubles.push(request.url()));
  await page.goto(url);
  await page.locator(".canvas svg").last().waitFor();
  await page.locator(".canvas:empty").first().waitFor({ state: "detached" });
  return { page, troubles };
}
