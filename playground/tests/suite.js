// All the tests of the built site, for one browser. They share a page, since Python takes seconds
// to start, and each begins by following a link.

import assert from "node:assert/strict";
import { after, afterEach, before, describe } from "node:test";
import { Visitor } from "./browser.js";
import { testChecking } from "./checking.js";
import { testEditing } from "./editing.js";
import { testExploring } from "./exploring.js";
import { testRunning } from "./running.js";
import { testSharing } from "./sharing.js";
import { testStepping } from "./stepping.js";

const PARTS = { testEditing, testRunning, testStepping, testExploring, testChecking, testSharing };

export function testIn(browser) {
  describe(browser, () => {
    const visitor = new Visitor();
    before(() => visitor.arrive(browser));
    after(() => visitor.leave());
    for (const [name, part] of Object.entries(PARTS)) {
      describe(name.replace("test", ""), () => {
        afterEach(() => assert.deepEqual(visitor.errors.splice(0), []));
        part(visitor);
      });
    }
  });
}
