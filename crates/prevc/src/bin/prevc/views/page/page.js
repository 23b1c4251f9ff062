// Draws the page from the data that mod.rs gathers. A program's text only ever becomes text nodes.

/**
 * @typedef {[line: number, text: number][]} Packed
 * @typedef {{kind: string, text: string, line: number, offset: number, bytes: number}} Part
 * @typedef {{name: string, line: number, heading: string, notes: string[], parts: Part[]}} Layout
 * @typedef {[value: string, first: number, last: number, place: string]} Piece
 * @typedef {{name: string, line: number, rows: Packed, pieces: Piece[]}} Allocation
 * @typedef {object} Data
 * @property {string} target
 * @property {string[]} texts
 * @property {{name: string, lines: string[]}[]} files
 * @property {{line: number, pass: string, message: string, assumption: string | null}[]} remarks
 * @property {Packed} tree
 * @property {Packed} assembly
 * @property {Packed[]} listings
 * @property {{pass: string, functions: [name: string, listing: number][]}[]} steps
 * @property {Layout[]} layouts
 * @property {Allocation[]} allocations
 * @typedef {{line: number, text: string, kind: string}} Row A line counts through all files, and 0 is none.
 */

/** The height of a row in pixels, as in the style sheet. */
const ROW = 18;
const ROWS_IN_GROUP = 100;
/** A long bar repeats its name, so that any part of it that is in view has one. */
const LABEL_DISTANCE = 6 * ROW;

const byId = (/** @type {string} */ id) => /** @type {HTMLElement} */ (document.getElementById(id));
const chooser = (/** @type {string} */ id) => /** @type {HTMLSelectElement} */ (byId(id));

/** @type {Data} */
const data = JSON.parse(byId("data").textContent ?? "");
/** The number of each line within its own file. */
const numbers = ["", ...data.files.flatMap((file) => file.lines.map((_, index) => String(index + 1)))];
let litLine = 0;

/** @param {string} tag @param {string} className @param {(Node | string)[]} children */
function element(tag, className, ...children) {
  const made = document.createElement(tag);
  made.className = className;
  made.append(...children);
  return made;
}

/** @param {Packed} packed @returns {Row[]} */
function unpack(packed) {
  return packed.map(([line, text]) => ({ line, text: data.texts[text], kind: "" }));
}

// The four panes

class Pane {
  /** @type {Row[]} */ rows = [];
  /** @type {HTMLElement[]} */ elements = [];
  cursor = -1;

  /** @param {string} id */
  constructor(id) {
    this.view = byId(id);
    this.view.tabIndex = 0;
    this.view.role = "listbox";
    const rowAt = (/** @type {Event} */ event) => this.elements.indexOf(/** @type {HTMLElement} */ (event.target));
    // Unlike `mouseover`, this does not come when a pane scrolls under a resting pointer.
    this.view.addEventListener("mousemove", (event) => light(this.rows[rowAt(event)]?.line ?? 0, this.view));
    this.view.addEventListener("click", (event) => rowAt(event) >= 0 && this.moveTo(rowAt(event)));
    this.view.addEventListener("keydown", (event) => this.press(event));
  }

  /** @param {Row[]} rows */
  show(rows) {
    this.rows = rows;
    this.cursor = -1;
    this.elements = rows.map(({ line, text, kind }) => {
      const row = element("div", `row ${kind}`, text);
      row.role = "option";
      if (text.length > 40) row.title = text.trim();
      row.dataset.gutter = kind.startsWith("remark") ? "" : numbers[line];
      row.dataset.line = String(line);
      return row;
    });
    const width = rows.reduce((most, row) => Math.max(most, row.text.replaceAll("\t", "        ").length), 0);
    this.view.replaceChildren();
    for (let start = 0; start < rows.length; start += ROWS_IN_GROUP) {
      const group = element("div", "group", ...this.elements.slice(start, start + ROWS_IN_GROUP));
      group.style.width = `${width + 8}ch`;
      group.style.height = `${group.childElementCount * ROW}px`;
      this.view.append(group);
    }
  }

  /** @param {KeyboardEvent} event */
  press(event) {
    const page = Math.floor(this.view.clientHeight / ROW);
    /** @type {Record<string, number | undefined>} */
    const moves = { ArrowDown: 1, ArrowUp: -1, PageDown: page, PageUp: -page, End: Infinity, Home: -Infinity };
    const move = moves[event.key];
    if (move === undefined || this.rows.length === 0) return;
    event.preventDefault();
    // Coming from another pane, the cursor starts at what that one has lit.
    const lit = this.rows.findIndex((row) => litLine > 0 && row.line === litLine);
    const isBehind = lit >= 0 && this.rows[this.cursor]?.line !== litLine && this.rows[this.cursor]?.line !== 0;
    const target = isBehind && Math.abs(move) === 1 ? lit : this.cursor + move;
    this.moveTo(Math.max(0, Math.min(this.rows.length - 1, target)));
  }

  /** @param {number} index */
  moveTo(index) {
    this.elements[this.cursor]?.classList.remove("cursor");
    this.cursor = index;
    const row = this.elements[index];
    row.classList.add("cursor");
    row.id = `${this.view.id}-${index}`;
    this.view.setAttribute("aria-activedescendant", row.id);
    const top = Math.min(this.view.scrollTop, index * ROW);
    this.view.scrollTop = Math.max(top, (index + 1) * ROW - this.view.clientHeight);
    light(this.rows[index].line, this.view);
  }
}

/** Scrolls to the first of some rows, unless one can be seen. @param {HTMLElement} view @param {number[]} indices */
function reveal(view, indices) {
  const isSeen = (/** @type {number} */ index) =>
    index * ROW >= view.scrollTop && (index + 2) * ROW <= view.scrollTop + view.clientHeight;
  if (indices.length > 0 && !indices.some(isSeen)) view.scrollTop = indices[0] * ROW - view.clientHeight / 4;
}

/** @template T @param {T[]} items @param {(item: T) => boolean} isWanted */
function indicesOf(items, isWanted) {
  return items.flatMap((item, index) => (isWanted(item) ? [index] : []));
}

/** Lights up what belongs to a line, and brings it into view everywhere else. @param {number} line @param {Element} from */
function light(line, from) {
  if (line === litLine || line === 0) return;
  litLine = line;
  for (const pane of panes) {
    if (pane.view !== from) reveal(pane.view, indicesOf(pane.rows, (row) => row.line === line));
  }
  if (!from.classList.contains("picture")) followWithPictures(line);
  paint();
}

function paint() {
  document.querySelectorAll(".lit").forEach((lit) => lit.classList.remove("lit"));
  if (litLine > 0) document.querySelectorAll(`[data-line="${litLine}"]`).forEach((lit) => lit.classList.add("lit"));
}

// The passes

/** The source, with each remark under its line. @param {string} pass @returns {Row[]} */
function sourceRows(pass) {
  const remarks = Map.groupBy(data.remarks, (remark) => remark.line);
  const remarksAt = (/** @type {number} */ line, /** @type {string} */ indent) =>
    (remarks.get(line) ?? []).map((remark) => ({
      line,
      text: `${indent}↳ ${remark.pass}: ${remark.message}${remark.assumption ? `, under ${remark.assumption}` : ""}`,
      kind: remark.pass === pass ? "remark current" : "remark",
    }));
  let line = 0;
  const rows = data.files.flatMap((file) => [
    ...(data.files.length > 1 ? [{ line: 0, text: file.name, kind: "heading" }] : []),
    ...file.lines.flatMap((text) => [{ line: ++line, text, kind: "" }, ...remarksAt(line, text.replace(/\S.*/s, ""))]),
  ]);
  return rows.concat(remarksAt(0, ""));
}

/** A function's listing, with the assumption of each region put into words. @param {number | undefined} listing */
function listingRows(listing) {
  const rows = listing === undefined ? [] : unpack(data.listings[listing]);
  /** What the latest `if` or `switch` of each indentation tests. @type {string[]} */
  const tested = [];
  for (const row of rows) {
    const indent = row.text.search(/\S/);
    const [, assumption, which] = /^ +(In[A-Z]\w+|\w+(?=.*:$)) ?([^ :(]*)/.exec(row.text) ?? [];
    tested[indent] = row.text.slice(row.text.lastIndexOf(" ") + 1);
    if (/^(exported )?fn /.test(row.text)) row.kind = "heading";
    if (assumption === undefined) continue;
    const subject = tested[indent - 2];
    const words = assumption === "InLoop" ? "runs again while `repeat if` holds" : `assumes ${subject} is ${which || "no case"}`;
    Object.assign(row, { kind: "assumption", text: `${row.text}  ; ${words}` });
  }
  return rows;
}

/** The rows of both listings, marked as removed or added unless they are in both. @param {Row[]} old @param {Row[]} now */
function difference(old, now) {
  // Values are numbered anew in each listing, so their numbers do not count.
  const keysOf = (/** @type {Row[]} */ rows) => rows.map((row) => row.line + row.text.trim().replace(/\bv\d+/g, "v"));
  const [oldKeys, keys] = [keysOf(old), keysOf(now)];
  const rows = [];
  for (let [before, after] = [0, 0]; before < old.length || after < now.length; ) {
    const [toOld, toNew] = [oldKeys.indexOf(keys[after], before) - before, keys.indexOf(oldKeys[before], after) - after];
    if (toOld === 0) {
      rows.push(now[after++]);
      before++;
    } else if (before < old.length && (toNew < 0 || (toOld > 0 && toOld <= toNew))) {
      rows.push({ ...old[before++], kind: "removed" });
    } else {
      rows.push({ ...now[after], kind: `added ${now[after++].kind}` });
    }
  }
  return rows;
}

/** The whole IR after a step, and what that changed. One past the last pass is the result. @param {number} step */
function irRows(step) {
  const listingsAt = (/** @type {number} */ index) => new Map(data.steps[Math.max(0, index)].functions);
  const [old, now] = [listingsAt(step - 1), listingsAt(Math.min(step, data.steps.length - 1))];
  return [...new Set([...old.keys(), ...now.keys()])].flatMap((name) => {
    const rows = listingRows(now.get(name));
    return old.get(name) === now.get(name) ? rows : difference(listingRows(old.get(name)), rows);
  });
}

/** @param {number} step */
function changesNothing(step) {
  return step > 0 && step < data.steps.length && String(data.steps[step].functions) === String(data.steps[step - 1].functions);
}

function showStep() {
  const step = chooser("step").selectedIndex;
  const pass = data.steps[step]?.pass;
  const rows = irRows(step);
  const [added, removed] = ["added", "removed"].map((kind) => indicesOf(rows, (row) => row.kind.startsWith(kind)));
  const changes = step === 0 ? "from the front end" : `after ${pass}: ${added.length} added, ${removed.length} removed`;
  byId("changes").textContent = pass === undefined ? "after all passes" : changes;
  const cursor = source.cursor;
  source.show(sourceRows(pass));
  source.cursor = cursor;
  ir.show(rows);
  reveal(ir.view, [...added, ...removed].sort((a, b) => a - b));
  paint();
}

/** Goes to the next pass in this direction that changes something. @param {number} direction */
function stepBy(direction) {
  let step = chooser("step").selectedIndex + direction;
  while (changesNothing(step)) step += direction;
  if (step < 0 || step > data.steps.length) return;
  chooser("step").selectedIndex = step;
  showStep();
}

// The pictures

function drawFrame() {
  const layout = data.layouts[chooser("layout").selectedIndex];
  if (layout === undefined) return byId("frame").replaceChildren(element("p", "", "There is no frame to show."));
  const isRecord = layout.name.startsWith("record ");
  const boxes = layout.parts.map(({ kind, text, line, offset, bytes }) => {
    const box = element("div", "box", text, element("span", "", `${kind === "other" ? "" : `${kind}, `}${bytes} B`));
    box.style.minHeight = `${ROW * Math.min(3, 1 + Math.log2(bytes / 8) / 2)}px`;
    const part = element("div", `part ${kind}`, element("div", "offset", `${isRecord ? "" : "sp"}+${offset}`), box);
    part.dataset.line = String(line);
    return part;
  });
  const notes = [layout.heading, ...layout.notes].map((note) => element("p", "", note));
  byId("frame").replaceChildren(...notes, ...(isRecord ? boxes : boxes.reverse()));
}

/** @param {string} tag @param {Record<string, string | number>} attributes @param {string} text */
function shape(tag, attributes, text = "") {
  const made = document.createElementNS("http://www.w3.org/2000/svg", tag);
  Object.entries(attributes).forEach(([name, value]) => made.setAttribute(name, String(value)));
  made.textContent = text;
  return made;
}

/** Time runs down, beside the instructions. Each register has a column, and memory as many as it needs. */
function drawRanges() {
  const allocation = data.allocations[chooser("allocation").selectedIndex];
  if (allocation === undefined) return byId("ranges").replaceChildren(element("p", "", "There is no code to show."));
  const [left, column, rows] = [330, 40, unpack(allocation.rows)];
  const pieces = allocation.pieces.filter((piece) => piece[3] !== "constant").sort((a, b) => a[1] - b[1]);
  const places = [...new Set(pieces.map((piece) => piece[3]))].filter((place) => place !== "memory");
  places.sort((a, b) => a.localeCompare(b, "en", { numeric: true }));
  /** The last row that is taken in each column of memory. @type {number[]} */
  const taken = [];
  const bars = pieces.flatMap(([value, first, last, place]) => {
    let index = places.indexOf(place);
    if (index < 0) {
      const free = [...taken, -1].findIndex((end) => end <= first);
      taken[free] = last;
      index = places.length + free;
    }
    // A bar runs from the middle of one row to that of another, since one value may end where the next begins.
    const [x, y, height] = [left + index * column, (first + 0.5) * ROW, Math.max(0.6, last - first) * ROW - 2];
    const bar = shape("rect", { x, y, width: column - 6, height, rx: 3, class: place === "memory" ? place : "register" });
    bar.append(shape("title", {}, `${value} in ${place}`));
    const labels = Array.from({ length: Math.ceil(height / LABEL_DISTANCE) }, (_, nth) => nth * LABEL_DISTANCE + 9);
    return [bar, ...labels.map((down) => shape("text", { x: x + column / 2 - 3, y: y + down, class: "value" }, value))];
  });
  const width = left + (places.length + taken.length + 1) * column;
  const heading = shape("svg", { width, height: ROW, class: "places" });
  [...places, ...(taken.length > 0 ? ["memory"] : [])].forEach((place, index) =>
    heading.append(shape("text", { x: left + index * column + 4, y: 13 }, place)),
  );
  const picture = shape("svg", { width, height: (rows.length + 1) * ROW, role: "img", "aria-label": allocation.name });
  rows.forEach(({ line, text }, index) => {
    const stripe = shape("rect", { y: index * ROW, width, height: ROW, class: "stripe", "data-line": line });
    picture.append(stripe, shape("text", { y: index * ROW + 13, "data-line": line }, text.replace(/ +;.*/, "").slice(0, 44)));
  });
  bars.forEach((bar) => picture.append(bar));
  byId("ranges").replaceChildren(heading, picture);
}

/** For each line, the headings of the functions that the front end has given code of it. */
const owners = Map.groupBy(
  data.steps[0].functions
    .filter(([name]) => name !== "")
    .flatMap(([, index]) => data.listings[index].map(([line]) => ({ line, heading: data.listings[index][0][0] }))),
  (row) => row.line,
);

/** @param {number} line */
function followWithPictures(line) {
  /** @param {string} id @param {number} index @param {() => void} draw */
  const choose = (id, index, draw) => {
    if (index < 0 || index === chooser(id).selectedIndex) return;
    chooser(id).selectedIndex = index;
    draw();
  };
  const owner = owners.get(line)?.[0].heading;
  const declared = data.layouts.findIndex((layout) => layout.line === line);
  choose("layout", declared >= 0 ? declared : data.layouts.findIndex((layout) => layout.line === owner), drawFrame);
  // After inlining, a line may have code in several functions, or in none of its own.
  const holders = indicesOf(data.allocations, (allocation) => allocation.rows.some((row) => row[0] === line));
  choose("allocation", holders.find((index) => data.allocations[index].line === owner) ?? holders[0] ?? -1, drawRanges);
  const rows = data.allocations[chooser("allocation").selectedIndex]?.rows ?? [];
  reveal(byId("ranges"), indicesOf(rows, (row) => row[0] === line));
}

// The start

/** @param {string} id @param {string[]} names @param {() => void} draw */
function offer(id, names, draw) {
  names.forEach((name) => chooser(id).add(new Option(name)));
  chooser(id).addEventListener("change", () => {
    draw();
    paint();
  });
}

const panes = ["source", "tree", "ir", "assembly"].map((id) => new Pane(id));
const [source, tree, ir, assembly] = panes;
document.title = byId("title").textContent = data.files.map((file) => file.name).join(", ");
byId("target").textContent = data.target;
tree.show(unpack(data.tree));
assembly.show(unpack(data.assembly).map((row) => ({
  line: row.line,
  text: row.text.replace(/^\t(\S+)\t?/, (_, name) => `  ${name.padEnd(6)} `),
  kind: row.text.startsWith("#") ? "heading" : "",
})));

const stepNames = data.steps.map(({ pass }, step) => `${step}. ${pass}${changesNothing(step) ? " (no change)" : ""}`);
offer("step", [...stepNames, "result"], showStep);
offer("layout", data.layouts.map((layout) => layout.name), drawFrame);
offer("allocation", data.allocations.map((allocation) => allocation.name), drawRanges);
showStep();
drawFrame();
drawRanges();

byId("previous").addEventListener("click", () => stepBy(-1));
byId("next").addEventListener("click", () => stepBy(1));
document.addEventListener("keydown", (event) => {
  if (event.key === "[" || event.key === "]") stepBy(event.key === "[" ? -1 : 1);
});
for (const picture of [byId("frame"), byId("ranges")]) {
  picture.addEventListener("mousemove", (event) => {
    const owner = /** @type {Element} */ (event.target).closest("[data-line]");
    light(Number(owner?.getAttribute("data-line") ?? 0), picture);
  });
}
byId("theme").addEventListener("click", () => {
  const style = document.documentElement.style;
  const isDark = style.colorScheme ? style.colorScheme === "dark" : matchMedia("(prefers-color-scheme: dark)").matches;
  style.colorScheme = isDark ? "light" : "dark";
});
