// Runs the TextMate grammar on the engine that VS Code uses.

const assert = require("node:assert/strict");
const fs = require("node:fs");
const path = require("node:path");
const { test } = require("node:test");
const oniguruma = require("vscode-oniguruma");
const textmate = require("vscode-textmate");

const file = path.join(__dirname, "../syntaxes/prev.tmLanguage.json");
const engine = fs.readFileSync(require.resolve("vscode-oniguruma/release/onig.wasm"));
const grammar = new textmate.Registry({
  onigLib: oniguruma.loadWASM(engine).then(() => oniguruma),
  loadGrammar: async () => textmate.parseRawGrammar(fs.readFileSync(file, "utf8"), file),
}).loadGrammar("source.prev");

/**
 * Each coloured piece of a line, followed by the first two parts of its scope.
 * @param {string} line
 */
async function pieces(line) {
  const tokens = (await grammar)?.tokenizeLine(line, textmate.INITIAL).tokens ?? [];
  return tokens
    .filter((token) => token.scopes.length > 1)
    .map((token) => `${line.slice(token.startIndex, token.endIndex)} ${token.scopes[1].split(".", 2).join(".")}`);
}

test("a declaration has its parts", async () => {
  assert.deepEqual(await pieces("fun iffy(p : ^int) : t = new (8) # if"), [
    "fun storage.type",
    "iffy entity.name",
    "p variable.other",
    "^ keyword.operator",
    "int support.type",
    "t variable.other",
    "= keyword.operator",
    "new keyword.operator",
    "8 constant.numeric",
    "# if comment.line",
  ]);
});

test("quotes end where the language says", async () => {
  for (const constant of ["'#'", "'\\'", "'\\''", "'\"'", '"#"', '"a\\"b"', '"a\\"', '"\\n"']) {
    assert.deepEqual(await pieces(`${constant} nil`), [`${constant} string.quoted`, "nil constant.language"]);
  }
});

test("a malformed number is marked", async () => {
  assert.deepEqual(await pieces("007 12ab a1"), ["007 invalid.illegal", "12ab invalid.illegal", "a1 variable.other"]);
});

test("no reserved word is taken for a name", async () => {
  const words = "bool char del do else false fun if int new nil none then true typ var void where while";
  for (const word of words.split(" ")) {
    assert.match((await pieces(`${word} (`))[0], / (keyword|storage|support|constant)\./);
  }
});
