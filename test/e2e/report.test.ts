import { existsSync, readFileSync, rmSync, statSync } from "node:fs";
import { pathToFileURL } from "node:url";
import { chromium } from "playwright-core";
import { describe, expect, it, onTestFinished } from "vitest";
import { exampleNetwork, workspace } from "../support/cli";
import { mustRun } from "../support/peers";

const CHROMIUM = "/usr/bin/chromium";
const CM = ["run", "cm", "--set", `network=${exampleNetwork}`, "--out", "o"];

/** The report in a browser, with whatever it logged or fetched besides itself. */
async function open(path, width = 1000) {
  const browser = await chromium.launch({ executablePath: CHROMIUM });
  onTestFinished(() => browser.close());
  const page = await browser.newPage({ viewport: { width, height: 800 } });
  const noise = [];
  page.on("console", (message) => noise.push(message.text()));
  page.on("pageerror", (error) => noise.push(error.message));
  page.on("request", (request) => request.url() === pathToFileURL(path).href || noise.push(request.url()));
  await page.goto(pathToFileURL(path).href);
  const save = async (title, kind) => {
    const link = page.locator("figure", { hasText: title }).getByRole("link", { name: kind });
    const [download] = await Promise.all([page.waitForEvent("download"), link.click()]);
    return readFileSync(await download.path(), "utf8");
  };
  const fits = () => page.evaluate(() => document.documentElement.scrollWidth <= window.innerWidth);
  return { page, noise, save, fits, titles: await page.locator("figcaption b").allTextContents() };
}

describe.skipIf(!mustRun && !existsSync(CHROMIUM))("in a browser", () => {
  it("gives the answer first, fits a phone, and saves each chart with its data", async () => {
    const { wellknit, path, json } = workspace();
    await wellknit(CM);
    const { page, noise, save, fits, titles } = await open(path("o/report.html"), 360);
    const [before, after] = [json("o/stats-before/summary.json"), json("o/final/summary.json")];
    const answer = await page.locator("main > section").first().innerText();
    expect(answer).toContain(
      `has ${before.clusters11} clusters of at least 11 nodes, of which ${before.wellConnected11} `,
    );
    expect(await page.locator("section", { hasText: "Made with" }).innerText()).toMatch(
      /clusters\s+leiden: .*resolution 0.01/,
    );
    expect(answer).toContain(`and ${(100 * after.coverage11).toFixed(1)}% after`);
    expect(titles).toEqual([
      "Minimum cuts in “clusters”",
      "Minimum cuts in “final”",
      "Node coverage by stage",
      "Cluster fates",
      "Cluster sizes",
      "Stages",
      "Timeline",
    ]);
    expect([await fits(), noise]).toEqual([true, []]);
    expect(await page.locator("main").innerText()).toMatch(
      new RegExp(`${json("o/run.json").inputs[0].sha256}.*From Louvain to Leiden`, "s"),
    );
    const points = (await save("Minimum cuts in “clusters”", "CSV"))
      .trim()
      .split("\n")
      .slice(1)
      .map((line) => line.split(","));
    expect(
      points.reduce((sum, [, , count, verdict]) => sum + (verdict === "well connected" ? Number(count) : 0), 0),
    ).toBe(before.wellConnected);
    expect(await save("Cluster fates", "SVG")).toMatch(
      /^<svg xmlns="http:\/\/www.w3.org\/2000\/svg".*Share of clusters.*degraded<\/text><\/svg>$/s,
    );
  });

  it("keeps users' text as text, and shows a failure", async () => {
    const hostile = '</script><img src=x onerror="console.log(1)">&amp;';
    const stages = {
      graph: { use: "clean", with: { file: exampleNetwork } },
      clusters: {
        use: "leiden-mod",
        in: { graph: "graph" },
        matrix: [{ case: hostile }, { case: "=1+1", resolution: 2 }],
      },
      stats: { use: "stats", in: { clustering: "clusters" } },
      fates: { use: "fates", in: { before: "clusters", after: "clusters" } },
      broken: { use: "clean", with: { file: "bad.tsv" } },
    };
    const { wellknit, path } = workspace({
      "p.yaml": JSON.stringify({ name: hostile, stages }),
      "bad.tsv": "1\t2\n3\t4\n<b>\n",
    });
    await wellknit(["run", "p.yaml", "--out", "o", "--keep-going"]);
    const { page, noise, titles } = await open(path("o/report.html"));
    expect([await page.locator("h1").innerText(), await page.locator("img").count(), noise]).toEqual([hostile, 0, []]);
    expect(titles).toContain(`Cluster sizes: clusters ${hostile}`);
    expect(await page.locator(".failure").innerText()).toContain('bad.tsv:3: expected two node ids, found one: "<b>"');
  });

  it("shows fidelity, agreement and a search", async () => {
    const stages = {
      graph: { use: "erdos-renyi", with: { nodes: 20, edges: 40 } },
      best: { use: "bayan", in: { graph: "graph" } },
      drawn: { use: "sbm", in: { clustering: "best" } },
      fidelity: { use: "fidelity", in: { synthetic: "drawn", clustering: "best" } },
      compare: { use: "compare", in: { truth: "best", estimate: "best" } },
    };
    const { wellknit, path } = workspace({ "p.yaml": JSON.stringify({ stages }) });
    await wellknit(["run", "p.yaml", "--out", "o"]);
    const { titles, save } = await open(path("o/report.html"));
    expect(titles.slice(0, 6).map((title) => title.split(" ")[0])).toEqual([
      "Degree",
      "Minimum",
      "NMI",
      "AMI",
      "ARI",
      "Bound",
    ]);
    expect(await save("ARI with", "CSV")).toBe("row,column,replicates,ari\nall,compare,1,1\n");
  });
});

it("is left alone by a cached run, and is rebuilt from the store", async () => {
  const { wellknit, path, read } = workspace();
  await wellknit(CM);
  const first = read("o/report.html");
  await wellknit(CM);
  expect(read("o/report.html") === first).toBe(true);
  rmSync(path("o"), { recursive: true });
  await wellknit(["report", "1"]);
  expect(read("o/report.html") === first).toBe(true);
});

it("stays small with a million clusters", async () => {
  const many = `import { defineStage } from "wellknit";
    export default defineStage({ name: "many", outputs: { clusters: "table" }, run({ random }) {
      const n = Float64Array.from({ length: 1e6 }, () => Math.floor(2 / random.float() ** 0.8));
      const cuts = n.map((size) => random.below(Math.min(size, 300)));
      const columns = [{ name: "n", type: "integer", values: n }, { name: "connectivity", type: "integer", values: cuts }];
      return { clusters: { columns }, summary: { clusters: 1e6, wellConnected: 1, threshold: "log10(n)" } };
    } });`;
  const { wellknit, path, read } = workspace({
    "many.ts": many,
    "p.yaml": "stages: { many: { use: ./many.ts, save: false } }",
  });
  await wellknit(["run", "p.yaml", "--out", "o"]);
  expect(read("o/report.html").match(/<circle/g).length).toBeGreaterThan(500);
  expect(statSync(path("o/report.html")).size).toBeLessThan(400_000);
});

it("keeps the chart library's warnings off the terminal, with one cluster and with stages named like numbers", async () => {
  const stages = {
    1: { use: "erdos-renyi", with: { nodes: 30, edges: 200 } },
    2024: { use: "leiden-cpm", in: { graph: "1" } },
    3: { use: "filter", in: { clustering: "2024" } },
    4: { use: "stats", in: { clustering: "2024" } },
    5: { use: "stats", in: { clustering: "3" } },
  };
  const { wellknit, read } = workspace({ "p.yaml": JSON.stringify({ stages }) });
  const { stderr } = await wellknit(["run", "p.yaml", "--out", "o", "-q"]);
  expect(stderr).toBe("warning: 2024: all nodes are in one cluster");
  expect(read("o/report.html")).not.toContain("\u26a0");
});
