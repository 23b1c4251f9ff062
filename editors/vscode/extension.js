// Starts `prevc lsp`, which does all the work.

const vscode = require("vscode");
const { LanguageClient } = require("vscode-languageclient/node");

/** @type {LanguageClient | undefined} */
let client;

/** @param {vscode.ExtensionContext} context */
async function activate(context) {
  const command = vscode.workspace.getConfiguration("prevc").get("path", "prevc");
  const fileEvents = vscode.workspace.createFileSystemWatcher("**/*.p22");
  context.subscriptions.push(fileEvents);
  const documentSelector = ["prev", "prev-ct", "prev-pir"].flatMap((language) =>
    ["file", "untitled"].map((scheme) => ({ language, scheme })),
  );
  const options = { documentSelector, synchronize: { fileEvents } };
  client = new LanguageClient("prevc", "PREV'22", { command, args: ["lsp"] }, options);
  try {
    await client.start();
  } catch {
    client = undefined;
    vscode.window.showErrorMessage(`Cannot run "${command} lsp". Install prevc, or set prevc.path.`);
  }
}

function deactivate() {
  return client?.stop();
}

module.exports = { activate, deactivate };
