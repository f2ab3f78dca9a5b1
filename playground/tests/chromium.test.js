import { testIn } from "./suite.js";

testIn("chrome");
