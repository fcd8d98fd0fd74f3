// Calls a JavaScript routine with given values: from a CommonJS module, an ES module, or a script for a web page.
"use strict";
const fs = require("fs");
const Module = require("module");
const path = require("path");
const { pathToFileURL } = require("url");

const [requestsPath, repliesPath, requestText] = process.argv.splice(2);
const request = JSON.parse(requestText);
const requests = fs.openSync(requestsPath, "r");
const replies = fs.openSync(repliesPath, "w");
const source = fs.readFileSync(request.file, "utf8").replace(/^\uFEFF?(#!.*)?/, "");
const notes = [];
const exit = process.exit.bind(process);
let printed = "";
let exported = {};

// Reaches the file's own scope, for the functions that it does not export.
const PEEPHOLE = "globalThis.lambertbenchEval = (text) => eval(text);";

async function load() {
  globalThis.window ??= globalThis;
  globalThis.alert ??= console.log;
  for (const stream of [process.stdout, process.stderr]) {
    stream.write = (text) => ((printed = (printed + text).slice(-400)), true);
  }
  process.exit = () => { throw new Error("it calls process.exit"); };
  process.on("uncaughtException", () => {});
  try {
    globalThis.require = Module.createRequire(request.file);
    for (const file of request.before) require("vm").runInThisContext(fs.readFileSync(file, "utf8"), file);
    if (/^\s*(export\s|import\s*[\w{*"'])/m.test(source)) {
      Module.register(`data:text/javascript,${encodeURIComponent(`${hooks()}`)}`);
      exported = await import(pathToFileURL(request.file));
    } else {
      const module = new Module(request.file);
      Object.assign(module, { filename: request.file, paths: Module._nodeModulePaths(path.dirname(request.file)) });
      const strict = /^\s*(["'])use strict\1/.test(source) ? '"use strict";' : "";
      try {
        module._compile(strict + PEEPHOLE + source, request.file);
      } finally {
        exported = module.exports;
      }
    }
  } catch (error) {
    if (!globalThis.lambertbenchEval) throw error;
    notes.push(`${path.basename(request.file)}: ${error}`);
  }
  process.exit = exit;
}

// Node takes a .js file for CommonJS unless a package.json says otherwise, and wants every import's suffix.
// An installed package is not in the private copy, so it is looked for again from the user's own file.
function hooks() {
  return `
    import fs from "fs";
    const original = ${JSON.stringify(pathToFileURL(request.original).href)};
    export async function resolve(name, { ...context }, next) {
      const parents = /^(\\.|\\/|file:)/.test(name) ? [context.parentURL] : [context.parentURL, original];
      let failure;
      for (const parentURL of parents) {
        for (const each of [name, name + ".js"]) {
          try {
            return await next(each, { ...context, parentURL });
          } catch (error) {
            failure ??= error;
          }
        }
      }
      throw failure;
    }
    export async function load(url, context, next) {
      const text = url.startsWith("file:") && /\\.m?js$/.test(url) ? fs.readFileSync(new URL(url), "utf8") : "";
      if (!/^\\s*(export\\s|import\\s*[\\w{*"'])/m.test(text)) return next(url, context);
      const peephole = url === ${JSON.stringify(pathToFileURL(request.file).href)} ? ${JSON.stringify(PEEPHOLE)} : "";
      return { format: "module", source: peephole + text.replace(/^#!.*/, ""), shortCircuit: true };
    }`;
}

const isClass = (value) => typeof value === "function" && /^class\b/.test(String(value));

function lookUp(name) {
  if (name === "default") return exported.default ?? exported;
  if (exported[name] !== undefined) return exported[name];
  try {
    return globalThis.lambertbenchEval(name);
  } catch {
    return undefined;
  }
}

// The object or class that owns a routine, the routine, and whether it needs an instance.
function resolve(name) {
  const [first, ...rest] = name.split(".");
  let owner, routine = lookUp(first), needsInstance = false;
  for (const part of rest) {
    owner = routine;
    needsInstance = owner?.[part] === undefined;
    routine = needsInstance ? owner?.prototype?.[part] : owner[part];
  }
  return { owner, routine, needsInstance };
}

function* routines(name, depth = 0) {
  const { owner, routine, needsInstance } = resolve(name);
  if (typeof routine === "function") {
    const at = source.indexOf(String(routine));
    const comment = /(\/\*(?:(?!\*\/)[^])*\*\/|(?:\/\/.*\n\s*)+)[^;{}]*$/.exec(source.slice(Math.max(at - 4000, 0), at));
    yield { name, source: String(routine), owner: needsInstance ? String(owner) : "", documentation: comment?.[1] ?? "" };
  }
  if (routine && depth < 1 && !Array.isArray(routine) && !needsInstance && typeof routine !== "string") {
    const members = [...Object.getOwnPropertyNames(routine), ...Object.getOwnPropertyNames(routine.prototype ?? {})];
    for (const member of members.filter((each) => !/^(constructor|prototype|caller|arguments)$/.test(each))) {
      yield* routines(`${name}.${member}`, depth + 1);
    }
  }
}

function describe() {
  const declared = source.matchAll(/^(?:export\s+)?(?:default\s+)?(?:function|const|let|var|class)\s+([\w$]+)|^(?:window\.)?([\w$]+)\s*=/gm);
  const names = [...Object.keys(exported), ...Array.from(declared, (match) => match[1] ?? match[2]), "default"];
  const found = (request.name ? [request.name] : [...new Set(names)]).flatMap((name) => [...routines(name)]);
  const distinct = found.filter((each, k) => found.findIndex((other) => other.source === each.source) === k);
  const vectors = names.filter((name) => /^vec/i.test(name) && typeof lookUp(name) === "function");
  const forms = vectors.map((name) => ({ vector: `new ${name}({x}, {y}, {z})` }));
  if (request.name && !distinct.length) throw new Error(`there is no function ${request.name}`);
  return { routines: distinct.map((each) => ({ ...each, forms })), notes, version: `Node ${process.versions.node}` };
}

// By hand, since JSON.stringify turns NaN into null and drops the sign of zero.
function asJson(value, depth = 0) {
  if (typeof value === "number") return Object.is(value, -0) ? "-0.0" : String(value);
  if (typeof value === "string" || typeof value === "boolean") return JSON.stringify(value);
  if (typeof value !== "object" || value === null || depth > 6) return "null";
  if (Symbol.iterator in value) return `[${Array.from(value, (item) => asJson(item, depth + 1))}]`;
  return `{${Object.entries(value).map(([key, item]) => `${JSON.stringify(key)}:${asJson(item, depth + 1)}`)}}`;
}

async function call({ owner, routine, needsInstance }, template, x, wanted) {
  printed = "";
  let began = process.hrtime.bigint();
  const seconds = () => Number(process.hrtime.bigint() - began) / 1e9;
  try {
    const [first, given] = template(x);
    const constructs = isClass(routine);
    began = process.hrtime.bigint();
    const self = needsInstance ? new owner(...first) : owner;
    let result = constructs ? new routine(...given) : routine.apply(self, given);
    if (result instanceof Promise) result = await result;
    const took = seconds();
    const roots = Object.entries({ result, self: needsInstance ? self : null, arguments: [...first, ...given] });
    return { seconds: took, values: Object.fromEntries(roots.filter(([root]) => wanted(root))), printed };
  } catch (error) {
    const bug = /^(Cannot (read|set|destructure)|.* is not (a function|iterable|defined|a constructor))/.test(error?.message);
    return { seconds: seconds(), error: String(error), kinds: bug ? ["TypeError"] : [], printed };
  }
}

function read(size) {
  const buffer = Buffer.alloc(size);
  for (let done = 0; done < size; ) done += fs.readSync(requests, buffer, done, size - done, null) || exit(0);
  return buffer.toString();
}

const say = (reply) => fs.writeFileSync(replies, `${asJson(reply, -2)}\n`);

load().then(describe).then(async (contents) => {
  say(contents);
  const templates = new Map();
  for (;;) {
    const [name, names, , count, ...lines] = read(Number(read(10))).split("\n");
    const routine = resolve(name);
    const wanted = (root) => names === "*" || names.split(" ").includes(root);
    for (const row of lines.slice(Number(count))) {
      const [index, ...x] = row.split(" ").map((text) => Number(text.replace("inf", "Infinity")));
      const text = lines[index];
      if (!templates.has(text)) templates.set(text, globalThis.lambertbenchEval(`(x) => ${text}`));
      say(await call(routine, templates.get(text), x, wanted));
    }
  }
}).catch((error) => {
  say({ error: String(error), notes });
  exit(1);
});
