// Runs tsc. It checks whatever a file imports, so its complaints about exempt files are dropped here.
import { spawnSync } from "node:child_process";
import { EXEMPT } from "./exempt.js";

const { stdout, stderr, status } = spawnSync("tsc --checkJs --pretty false", { shell: true, encoding: "utf8", maxBuffer: 1e8 });
const complaints = stdout.split(/^(?=\S)/m).filter((text) => text.trim());
// A syntax error (TS1xxx) anywhere stops tsc before it checks types, so it always counts.
const counted = complaints.filter((text) => /error TS1\d{3}:/.test(text) || !EXEMPT.includes(text.split("(")[0]));
process.stderr.write(counted.join("") + stderr);
process.exit(counted.length || (status !== 0 && !complaints.length) ? 1 : 0);
