// A real VS Code with the built extension, in a browser: `code-server` and `chromium` on the PATH.

import { ChildProcess, execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import * as path from "node:path";
import { createInterface } from "node:readline";
import { chromium, Page } from "playwright-core";

export const which = (name: string) => execFileSync("which", [name], { encoding: "utf8" }).trim();

export class Workbench {
  private constructor(
    readonly page: Page,
    private readonly server: ChildProcess,
  ) {}

  /** `home` takes the editor's own files. */
  static async start(home: string, workspace: string): Promise<Workbench> {
    const env = {
      ...process.env,
      EXTENSIONS_GALLERY: "{}",
      VSCODE_CLI: "1", // Or else it would take its PATH from a login shell.
      XDG_CONFIG_HOME: home,
      XDG_DATA_HOME: home,
    };
    const folders = ["--user-data-dir", home, "--extensions-dir", path.join(home, "extensions")];
    execFileSync("code-server", [...folders, "--install-extension", "dist/cipl.vsix"], { env });
    const flags = ["--bind-addr", "127.0.0.1:0", "--auth", "none", "--disable-telemetry"];
    flags.push("--disable-update-check", "--disable-proxy");
    const browser = await chromium.launch({ executablePath: which("chromium") });
    const page = await browser.newPage({ viewport: { width: 1400, height: 900 } });
    page.setDefaultTimeout(150_000);
    const server = spawn("code-server", [...folders, ...flags], {
      env,
      detached: true,
      stdio: ["ignore", "pipe", "ignore"],
    });
    const workbench = new Workbench(page, server);
    try {
      let address;
      for await (const line of createInterface(server.stdout)) {
        if ((address = /http:\/\/127\.0\.0\.1:\d+/.exec(line)?.[0])) break;
      }
      server.stdout.resume();
      if (!address) throw new Error("code-server did not start");
      await page.route(
        (url) => url.origin !== address,
        (route) => route.abort(),
      );
      await page.goto(`${address}/?folder=${workspace}`);
      return workbench;
    } catch (error) {
      await workbench.stop();
      throw error;
    }
  }

  async stop(): Promise<void> {
    await this.page.context().browser()?.close();
    if (this.server.exitCode !== null) return;
    process.kill(-this.server.pid!);
    await once(this.server, "exit");
  }

  /** Wait until such an element shows the text. The editor writes spaces as no-break ones. */
  async sees(selector: string, text: string | RegExp = "") {
    const found = this.page.locator(selector, { hasText: text }).filter({ visible: true }).first();
    await found.waitFor();
    return found;
  }

  async click(selector: string, text: string | RegExp = ""): Promise<void> {
    await (await this.sees(selector, text)).click();
  }

  /** Type into the box that opens files, and choose the row that has a text. */
  async pick(typed: string, row: string): Promise<void> {
    await this.page.keyboard.press("F1");
    await (await this.sees(".quick-input-box input")).fill(typed);
    await this.click(".quick-input-list .monaco-list-row", row);
  }

  command = (title: string) => this.pick(`>${title}`, title);

  async open(name: string, line = 1): Promise<void> {
    await this.pick(`${name}:${line}`, name);
    await this.sees(".tab.active", name);
    await this.sees(".statusbar-item", `Ln ${line},`);
  }

  language = (name: string) =>
    this.sees("[id='status.editor.mode']", new RegExp(`^\\s*${name}\\s*$`));

  screenshot = (name: string) => this.page.screenshot({ path: `build/screenshots/${name}.png` });
}
