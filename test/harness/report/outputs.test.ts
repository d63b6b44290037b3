import { readdirSync, readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { execa } from "execa";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { markdownText } from "../../../harness/report/markdown.js";
import { CHROMIUM, launchBrowser, openReport } from "../../support/browser.mjs";
import { CLUB, folderWith } from "../../support/files.js";
import { multiplyRun } from "../../support/large-run.mjs";
import { cli, puppet, run } from "../../support/runs.js";

const MARKUP = '</script><img src=x onerror=alert(1)>"&|[a](b)*c*\x07';
const FORMULA = "=cmd|' /C calc'!A0";

let result;
const read = (name) => readFileSync(join(result.folder, name), "utf8");

beforeAll(async () => {
  result = await run({
    name: MARKUP,
    trials: 2,
    jobs: 2,
    variants: { [FORMULA]: puppet(), [MARKUP]: puppet("repeat", { log: MARKUP }) },
    matrix: { rate: [400, 800] },
    workload: { messages: 60, senders: ["n2"] },
    scenarios: { "<!--": [{ type: "pause", node: "n1", at: "20ms", for: "40ms" }] },
    gates: [
      { metric: "violations", max: 0, matrix: { rate: 400 } },
      { metric: "broadcasts", against: FORMULA, maxIncrease: "1%" },
    ],
  });
});

/** By Python's parser, which is strict, as [tag, attributes, text] for each element. */
async function elementsOf(name) {
  const script =
    "import json,sys,xml.etree.ElementTree as x; print(json.dumps([[e.tag.split('}')[-1],e.attrib,e.text] for e in x.parse(sys.argv[1]).iter()]))";
  return JSON.parse((await execa("python3", ["-c", script, join(result.folder, name)])).stdout);
}

test("junit.xml is well formed, keeps names as text, and fails only what a failed gate counts", async () => {
  const elements = await elementsOf("junit.xml");
  // The verdict, one gate, and the two trials at the rate that it covers.
  expect(elements[0][1]).toEqual({
    name: MARKUP.replace("\x07", "\ufffd"),
    tests: "12",
    failures: "4",
    errors: "0",
    skipped: "0",
  });
  expect(elements.filter(([tag]) => tag === "failure")).toHaveLength(4);
});

test("each chart is a well-formed SVG file, with no element that a name made", async () => {
  const names = readdirSync(join(result.folder, "charts"));
  const kinds = new Set(names.map((name) => name.replace(/-\d+\.svg$/, "")));
  expect([...kinds]).toEqual(["latency-against-throughput", "latency-distributions", "outcomes", "ratios", "sweeps"]);
  for (const kind of kinds) {
    const elements = await elementsOf(`charts/${kind}-1.svg`);
    expect(elements.filter(([tag]) => !/^(svg|title|style|rect|text|tspan|g|path|line|circle)$/.test(tag))).toEqual([]);
    expect(elements.some(([tag, , text]) => tag === "text" && text?.includes("</script>"))).toBe(true);
    expect(read(`charts/${kind}-1.svg`)).not.toContain("NaN");
  }
});

test("report.md leads with the verdict and the gates, and holds no markup of a name's", () => {
  const report = read("report.md");
  expect(report).toMatch(/^## ❌ .*: failed\n\n1 gate of 2 failed\..*\n\n### Gates\n/);
  expect(report).not.toMatch(/<img|<\/script|<!--|[^\\]\[a\]/);
  const gateRows = report.split("\n").filter((line) => /^\| (passed|failed)/.test(line));
  expect(gateRows.map((line) => line.split(/(?<!\\)\|/).length)).toEqual([6, 6, 6]);
  expect(markdownText("@someone #12 _x_ a_b https://x")).toBe("@\u200bsomeone #\u200b12 \\_x\\_ a_b https:\u200b//x");
});

test("no cell of a CSV file is a formula", () => {
  for (const name of ["trials.csv", "summary.csv"]) {
    expect(read(name)).toContain(`'${FORMULA}`);
    expect(read(name)).not.toMatch(/(^|,)"?[=+@]/m);
  }
});

if (!CHROMIUM) {
  test("report.html in Chromium", ({ skip }) => {
    if (process.env.FAILSILENT_REQUIRE_BROWSER) throw new Error("there is no chromium, and these tests may not skip");
    skip("install chromium to run the browser tests");
  });
}

describe.runIf(CHROMIUM)("report.html in Chromium", () => {
  let browser;
  const open = (options) => openReport(browser, join(result.folder, "report.html"), options);
  beforeAll(async () => {
    browser = await launchBrowser();
  });
  afterAll(() => browser.close());

  test("shows the verdict and gates first, then the charts, then the trials, with no network and no markup", async () => {
    const { page, troubles } = await open();
    expect(await page.locator("h1").textContent()).toBe(`failed ${MARKUP}`);
    const charts = ["Outcomes", "Latency distributions", "Latency against throughput", "Sweeps", "Ratios"];
    expect(await page.locator("h2").allTextContents()).toEqual(["Gates", "Findings", ...charts, "Results", "Trials"]);
    for (const folded of await page.locator(".folded > summary").all()) await folded.click();
    await page.locator(".folded table").nth(2).waitFor();
    expect(await page.locator("img").count()).toBe(0);
    expect(troubles).toEqual([]);
  });

  test("filters the trials", async () => {
    const { page } = await open();
    const shown = () => page.locator("details.trial").count();
    expect(await shown()).toBe(8);
    await page.getByLabel("outcome", { exact: true }).selectOption("any violation");
    expect(await shown()).toBe(4);
    await page.getByLabel("scenario", { exact: true }).selectOption("<!--, rate=800");
    expect(await shown()).toBe(2);
    await page.getByLabel("search").fill("no such reason");
    expect(await shown()).toBe(0);
  });

  test("a violation shows its latencies under the fault, the counterexample, the evidence and the logs", async () => {
    const { page, troubles } = await open();
    await page.locator(".findings a").first().click();
    const view = page.locator(".trial-view");
    await view.locator("svg").waitFor();
    expect(await view.locator('[aria-description="fault periods"] rect').count()).toBe(1);
    expect(await view.locator('[aria-description="latencies"] circle').count()).toBe(60);
    const atN2 = view.locator(".timelines > div").nth(1).locator(".key span");
    expect(await atN2.allTextContents()).toEqual(["broadcast n2-5", "deliver n2-5", "deliver n2-5"]);
    expect(await view.locator("table").textContent()).toContain("state: stopped");
    expect(await view.locator("pre").last().textContent()).toBe(MARKUP);
    expect(troubles).toEqual([]);
  });

  test("a trial with views shows each node's, and has them in the timelines of a violation", async () => {
    const { folder } = await run({
      variants: { club: { stack: CLUB, params: { flaw: "asks-from-outside" } } },
      scenarios: { grow: [{ type: "join", node: "n3", at: "100ms" }] },
    });
    const { page, troubles } = await openReport(browser, join(folder, "report.html"));
    await page.locator(".findings a").first().click();
    await page.locator("figure.views svg").waitFor();
    expect(await page.locator('[aria-description="views"] title').allTextContents()).toEqual([
      ...["n1", "n2"].flatMap((node) => [`${node} in view 1: n1 n2`, `${node} in view 2: n1 n2 n3`]),
      "n3 in view 2: n1 n2 n3",
    ]);
    const atN3 = await page.locator(".timelines > div").nth(2).locator("span").allTextContents();
    expect(atN3.slice(0, 3)).toEqual(["told to join", "asks to add n3", "view 2: n1, n2, n3"]);
    expect(troubles).toEqual([]);
  });

  test.each(["light", "dark"])("fits a narrow screen, and follows a %s scheme", async (colorScheme) => {
    const { page } = await open({ colorScheme, viewport: { width: 360, height: 700 } });
    await page.locator(".findings a").first().click();
    await page.locator(".trial-view svg").waitFor();
    const {
      width,
      page: ground,
      ink,
    } = await page.evaluate(() => {
      const redOf = (colour) => Number(/\d+/.exec(colour));
      const [body, label] = ["body", ".canvas text"].map((selector) =>
        getComputedStyle(document.querySelector(selector)),
      );
      return {
        width: document.documentElement.scrollWidth,
        page: redOf(body.backgroundColor),
        ink: redOf(label.color),
      };
    });
    expect(width).toBe(360);
    expect([ground > 200, ink > 200]).toEqual(colorScheme === "light" ? [true, false] : [false, true]);
  });

  test("stays under 10 MB for 10,000 trials, lists them all, and holds the trial that is asked for", async () => {
    const folder = folderWith();
    multiplyRun(result, folder, 10_000);
    expect((await cli(["report", folder, "--trial", "10000"])).exitCode).toBe(0);
    expect(statSync(join(folder, "report.html")).size).toBeLessThan(10e6);
    expect(statSync(join(folder, "report.md")).size).toBeLessThan(65_536);
    const { page } = await openReport(browser, join(folder, "report.html"));
    expect(await page.getByText("10000 of 10000 trials").count()).toBe(1);
    await page.getByLabel("search").fill("10000-");
    await page.locator("details.trial > summary").click();
    await page.locator(".trial-view .timelines").waitFor();
  });
});
