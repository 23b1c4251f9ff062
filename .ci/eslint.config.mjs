// For the scripts of the HTML page. The packages are those of the VS Code extension.
import { createRequire } from "node:module";

const require = createRequire(new URL("../editors/vscode/", import.meta.url));

export default [require("@eslint/js").configs.recommended, { languageOptions: { globals: require("globals").browser } }];
