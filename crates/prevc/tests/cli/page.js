// Uses the page as a person would, once it is drawn, and leaves what it saw as the only text of the document.

const all = (/** @type {string} */ selector) => [...document.querySelectorAll(selector)];
const texts = (/** @type {string} */ selector) => all(selector).map((found) => found.textContent?.trim());
const press = (/** @type {string} */ id, /** @type {string} */ key) =>
  document.getElementById(id)?.dispatchEvent(new KeyboardEvent("keydown", { key, bubbles: true }));
const paper = () => getComputedStyle(document.body).backgroundColor;

/** @type {Record<string, unknown>} */
const seen = { title: document.title, first: texts("#source .row")[0], images: all("img").length };

const product = all("#source .row").find((row) => row.textContent?.includes("* 4321"));
product?.dispatchEvent(new MouseEvent("mousemove", { bubbles: true }));
seen.pointed = Object.fromEntries(["tree", "ir", "assembly"].map((id) => [id, texts(`#${id} .lit`).join("\n")]));
seen.frame = texts("#frame .box").join("\n");
seen.bars = all("#ranges .register").length;
seen.assumptions = texts("#ir .assumption").slice(0, 2).join("\n");
seen.remarks = texts("#source .remark").slice(0, 9).join("\n");

press("source", "Home");
press("source", "ArrowDown");
seen.keyed = texts("#source .lit")[0];
press("ir", "]");
seen.stepped = { status: texts("#changes")[0], removed: all("#ir .removed").length };

const before = paper();
document.getElementById("theme")?.click();
seen.changesTheme = paper() !== before;

document.documentElement.textContent = JSON.stringify(seen);
