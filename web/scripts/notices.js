/**
 * The licences of all that an artefact is built from, as one text.
 *
 *     node web/scripts/notices.js archive FOLDER      for the command on this machine
 *     node web/scripts/notices.js extension METAFILE  for what esbuild has bundled, in the extension's folder
 *     node web/scripts/notices.js wheel [--check]     into `python`, or fails if what is there is stale
 *
 * `bundle.js` calls it for the npm package and the site. The wheel's files are committed, since `pip install ./python`
 * runs no script. A file in `notices/` holds what the crate of that name owes beyond its own licence files.
 */

import { execFileSync } from "node:child_process";
import { existsSync, readFileSync, readdirSync, realpathSync, statSync, writeFileSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { fileURLToPath } from "node:url";

/** @typedef {{ name: string, licence: string, texts: string[] }} Part Something that an artefact holds a copy of. */
/** @typedef {{ name: string, version: string, source: string | null, license: string | null, authors: string[], manifest_path: string }} Crate */

export const NOTICES = "THIRD-PARTY-NOTICES.txt";
const OWN_LICENCES = ["LICENSE-MIT", "LICENSE-APACHE"];
const ROOT = fileURLToPath(new URL("../..", import.meta.url));
/** One text serves the wheels of all these systems. */
const WHEEL_TARGETS = ["x86_64", "aarch64"].flatMap((processor) =>
  ["unknown-linux-gnu", "unknown-linux-musl", "apple-darwin", "pc-windows-msvc", "pc-windows-gnullvm"].map((system) => `${processor}-${system}`),
);

/** @param {string[]} parts A path from the project's folder. */
const readOwn = (...parts) => readFileSync(join(ROOT, ...parts), "utf8");

/** @param {string} text */
const tidy = (text) => text.replace(/[ \t]*\r?\n/g, "\n").replace(/^\n+/, "").trimEnd();

/**
 * The texts of a package's licence files. One that has none, but offers the MIT licence, gets that in its authors' name.
 * @param {string} folder
 * @param {{ name: string, licence: string, authors: string[] }} about
 */
function licenceTexts(folder, { name, licence, authors }) {
  const paths = readdirSync(folder).sort().filter((file) => /^(licen[cs]e|copying|copyright|notice|unlicense|third-?party-?notices)/i.test(file)).map((file) => join(folder, file));
  const files = paths.flatMap((path) => (statSync(path).isDirectory() ? readdirSync(path).sort().map((file) => join(path, file)) : [path]));
  // Where there is the choice, the MIT licence is taken, since the other is long and comes in many layouts.
  const takesMit = /MIT( OR |\/)Apache|Apache-2.0( OR |\/)MIT/.test(licence) && files.some((path) => /mit/i.test(basename(path)));
  const taken = files.filter((path) => !(takesMit && /apache/i.test(basename(path))));
  if (taken.length > 0) return taken.map((path) => readFileSync(path, "utf8"));
  if (!/\bMIT\b/.test(licence) || /\bAND\b/.test(licence)) throw new Error(`${name} has no file with its licence, ${licence}`);
  const holders = authors.map((author) => author.replace(/ *<.*/, "")).join(", ") || `The ${name} developers`;
  return [readOwn("LICENSE-MIT").replace(/^Copyright.*/m, () => `Copyright (c) ${holders}`)];
}

/**
 * Rust's standard library, and the crates that a package links on any of these targets.
 * @param {string} manifest From the project's folder.
 * @param {string[]} targets
 * @param {string[]} features Cargo's flags that choose them.
 * @returns {Part[]}
 */
function crates(manifest, targets, features = []) {
  /** @param {string[]} words */
  const cargo = (...words) => execFileSync("cargo", [...words, ...features, "--locked", "--quiet", "--manifest-path", join(ROOT, manifest)], { encoding: "utf8", maxBuffer: 1 << 28 });
  // `cargo metadata` merges the features of tests and of the whole workspace, so `cargo tree` says what is linked.
  const tree = cargo("tree", "--edges", "normal,no-proc-macro", "--prefix", "none", "--color", "never", ...targets.map((target) => `--target=${target}`));
  const linked = new Set(tree.split(/\r?\n/).map((line) => line.split(" ", 2).join(" ")));
  /** @type {{ packages: Crate[] }} */
  const { packages } = JSON.parse(cargo("metadata", "--format-version", "1", ...targets.map((target) => `--filter-platform=${target}`)));
  const parts = packages.filter(({ name, version, source }) => source !== null && linked.has(`${name} v${version}`)).map(({ name, license, authors, manifest_path }) => {
    const licence = license ?? "see its text";
    const extra = join(ROOT, "web/scripts/notices", `${name}.txt`);
    const texts = [...licenceTexts(dirname(manifest_path), { name, licence, authors }), ...(existsSync(extra) ? [readFileSync(extra, "utf8")] : [])];
    return { name, licence, texts };
  });
  return [{ name: "Rust's standard library", licence: "MIT OR Apache-2.0", texts: [readOwn("web/scripts/notices/rust.txt")] }, ...parts];
}

/** All that the WebAssembly links. */
export const wasmParts = () => crates("web/wasm/Cargo.toml", ["wasm32-unknown-unknown"], ["--all-features"]);

/**
 * The npm packages in a bundle.
 * @param {{ inputs: Record<string, unknown> }} metafile That of esbuild, with paths from the current folder.
 * @returns {Part[]}
 */
export function bundledParts({ inputs }) {
  const folders = new Set(Object.keys(inputs).flatMap((path) => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(path)?.[0] ?? []));
  return [...folders].map((folder) => {
    /** @type {{ name: string, license?: string }} */
    const { name, license: licence = "see its text" } = JSON.parse(readFileSync(join(folder, "package.json"), "utf8"));
    return { name, licence, texts: licenceTexts(folder, { name, licence, authors: [] }) };
  });
}

/**
 * A list of the parts, and then each text once, after the names of all that have it. It names no versions, so that it
 * changes only when a licence does.
 * @param {Part[]} parts
 */
export function notices(parts) {
  const sorted = [...parts].sort((a, b) => Number(a.name > b.name) - Number(a.name < b.name));
  /** @type {Map<string, { text: string, names: Set<string> }>} By their words, whatever the layout. */
  const texts = new Map();
  for (const { name, texts: own } of sorted) {
    for (const text of own.map(tidy)) {
      const words = text.trim().replace(/\s+/g, " ");
      const entry = texts.get(words) ?? { text, names: new Set() };
      texts.set(words, entry);
      entry.names.add(name);
    }
  }
  const list = new Set(sorted.map(({ name, licence }) => `- ${name}: ${licence}`));
  const head = ["cfdg is under the MIT licence or the Apache License 2.0, at your choice. It contains the following work of others.\n", ...list].join("\n");
  const sections = [...texts.values()].map(({ text, names }) => `${"=".repeat(80)}\n${[...names].join(", ")}\n${"-".repeat(80)}\n\n${text}`);
  return `${[head, ...sections].join("\n\n")}\n`;
}

/** Both of cfdg's own licences as one text. */
export const ownLicence = () => ["cfdg is under either of these licences, at your choice.\n", ...OWN_LICENCES.map((name) => readOwn(name))].join("\n");

/**
 * Writes the wheel's licence files, or only fails if one of them would change.
 * @param {boolean} onlyChecks
 */
function wheel(onlyChecks) {
  const files = new Map(OWN_LICENCES.map((name) => [name, readOwn(name)]));
  files.set(NOTICES, notices(crates("python/Cargo.toml", WHEEL_TARGETS)));
  for (const [name, text] of files) {
    const path = join(ROOT, "python", name);
    if (!onlyChecks) writeFileSync(path, text);
    else if (!existsSync(path) || readFileSync(path, "utf8") !== text) fail(`python/${name} is stale: run \`node web/scripts/notices.js wheel\``);
  }
}

/** @param {string} message */
function fail(message) {
  console.error(message);
  process.exitCode = 1;
}

/** @param {string[]} words Those of the command line. */
function main([artefact, argument]) {
  if (artefact === "archive" && argument) {
    const host = execFileSync("rustc", ["--print", "host-tuple"], { encoding: "utf8" }).trim();
    writeFileSync(join(argument, NOTICES), notices(crates("Cargo.toml", [host])));
  } else if (artefact === "extension" && argument) {
    writeFileSync(NOTICES, notices(bundledParts(JSON.parse(readFileSync(argument, "utf8")))));
    writeFileSync("LICENSE.txt", ownLicence());
  } else if (artefact === "wheel" && (argument === undefined || argument === "--check")) {
    wheel(argument === "--check");
  } else {
    fail("usage: notices.js archive FOLDER | extension METAFILE | wheel [--check]");
  }
}

if (process.argv[1] && realpathSync(process.argv[1]) === fileURLToPath(import.meta.url)) main(process.argv.slice(2));
