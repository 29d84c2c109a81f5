"use strict";
// Names reach the page only through textContent and fillText, so they stay text.
const byId = (id) => document.getElementById(id);
const data = JSON.parse(byId("data").textContent);
const PAGE = 200, PIXELS_PER_INCH = 96, BOX_HEIGHT = 0.24;
// An import statement says by itself what its ends are.
const FIRST_COLUMN = data.hidesEnds ? 2 : 0;
const CALM = "#3b6ea5", MARKED = "#c23a08", FAINT = "#8a8f98";

function add(parent, tag, text, attributes = {}) {
  const isSvg = tag === "svg" || parent instanceof SVGElement;
  const element = isSvg
    ? document.createElementNS("http://www.w3.org/2000/svg", tag)
    : document.createElement(tag);
  if (text !== null) element.textContent = text;
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  return parent.appendChild(element);
}

// A tangle's arcs are a flat list of tail, head and whether the arc is kept.
function eachArc(tangle, visit) {
  const arcs = tangle.arcs;
  for (let at = 0; at < arcs.length; at += 3) visit(arcs[at], arcs[at + 1], arcs[at + 2], at / 3);
}

const homes = new Map();
data.tangles.forEach((tangle, number) =>
  tangle.nodes.forEach((node, place) => homes.set(node, { number, place })));

const cuts = data.tails.map((tail, row) => {
  const head = data.heads[row], home = homes.get(tail);
  const tangle = home && home.number === homes.get(head)?.number ? home.number : -1;
  const cells = [data.names[tail], data.names[head], ...data.columns.map(([, values]) => values[row])];
  return { row, tail, head, tangle, cells: [...cells, tangle + 1 || ""].slice(FIRST_COLUMN), text: cells.join(" ").toLowerCase() };
});

// The places along a shortest cycle through a cut arc, from its tail around to its tail.
function cycleOf(cut) {
  const tangle = data.tangles[cut.tangle];
  if (!tangle) return [];
  if (!tangle.successors) {
    tangle.successors = tangle.nodes.map(() => []);
    eachArc(tangle, (tail, head, isKept) => isKept && tangle.successors[tail].push(head));
  }
  const tail = homes.get(cut.tail).place, head = homes.get(cut.head).place;
  const previous = new Map([[head, null]]), path = [];
  for (const place of previous.keys()) {
    if (place === tail) break;
    for (const next of tangle.successors[place]) if (!previous.has(next)) previous.set(next, place);
  }
  if (!previous.has(tail)) return [];
  for (let place = tail; place !== null; place = previous.get(place)) path.push(place);
  return [tail, ...path.reverse()];
}

function drawLayers(tangle, cycle) {
  const [width, height] = tangle.size.map((inches) => inches * PIXELS_PER_INCH);
  const pixels = ([x, y]) => [x * PIXELS_PER_INCH, height - y * PIXELS_PER_INCH];
  const svg = add(byId("picture"), "svg", null, { width, height, viewBox: `0 0 ${width} ${height}` });
  for (const [id, fill] of [["kept", FAINT], ["cut", MARKED]]) {
    const size = { markerWidth: 9, markerHeight: 8, refX: 9, refY: 4, markerUnits: "userSpaceOnUse" };
    add(add(svg, "marker", null, { id, orient: "auto", ...size }), "path", null, { d: "M0 0L9 4L0 8z", fill });
  }
  eachArc(tangle, (tail, head, isKept, arc) => {
    const [first, ...rest] = tangle.curves[arc].map(pixels);
    const isChosen = cycle.includes(tail) && cycle[cycle.indexOf(tail) + 1] === head;
    const classes = `arc${isKept ? "" : " cut"}${isChosen ? " chosen" : ""}`;
    add(svg, "path", null, { d: `M${first}C${rest.join(" ")}`, class: classes });
  });
  tangle.centres.map(pixels).forEach(([x, y], place) => {
    const width = tangle.widths[place] * PIXELS_PER_INCH, height = BOX_HEIGHT * PIXELS_PER_INCH;
    const box = add(svg, "g", null), kind = cycle.includes(place) ? "chosen" : "";
    add(box, "title", data.names[tangle.nodes[place]]);
    add(box, "rect", null, { x: x - width / 2, y: y - height / 2, width, height, rx: 3, class: kind });
    add(box, "text", tangle.labels[place], { x, y });
  });
  byId("legend").textContent = "Kept arcs are grey, cut arcs dashed, and the chosen cycle is bold.";
}

function drawMatrix(tangle, cycle) {
  const n = tangle.nodes.length, margin = 170, ratio = 2;
  const side = Math.min(Math.max(byId("picture").clientWidth - margin - 20, 260), 24 * n);
  const cell = side / n, dot = Math.max(cell - 1, 1.5), size = side + margin + 4;
  const canvas = add(byId("picture"), "canvas", null, { width: size * ratio, height: (side + 8) * ratio });
  const pen = canvas.getContext("2d"), middle = (place) => (place + 0.5) * cell;
  canvas.style.width = `${size}px`;
  pen.scale(ratio, ratio);
  pen.translate(margin, 4);
  pen.strokeStyle = "#d8dce2";
  pen.stroke(new Path2D(`M0 0H${side}V${side}H0V0L${side} ${side}`));
  eachArc(tangle, (tail, head, isKept) => {
    pen.fillStyle = isKept ? CALM : MARKED;
    pen.fillRect(middle(head) - dot / 2, middle(tail) - dot / 2, dot, dot);
  });
  // An arc runs along its tail's row to its cell, and on along its head's column to the diagonal.
  const turns = cycle.slice(1).map((head) => `H${middle(head)}V${middle(head)}`);
  pen.strokeStyle = "#1c2128";
  if (cycle.length) pen.stroke(new Path2D(`M${middle(cycle[0])} ${middle(cycle[0])}${turns.join("")}`));
  Object.assign(pen, { textAlign: "right", textBaseline: "middle" });
  const chosen = new Set(cycle), named = [];
  for (const place of new Set([...cycle, ...(cell >= 11 || !cycle.length ? tangle.nodes.keys() : [])])) {
    if (named.some((other) => Math.abs(other - place) * cell < 11)) continue;
    named.push(place);
    pen.font = `${chosen.has(place) ? "bold " : ""}10px system-ui, sans-serif`;
    pen.fillStyle = "#1c2128";
    pen.fillText(tangle.labels[place], -6, middle(place), margin - 8);
  }
  canvas.onmousemove = ({ offsetX, offsetY }) => {
    const ends = [offsetY - 4, offsetX - margin].map((at) => data.names[tangle.nodes[Math.floor(at / cell)]]);
    canvas.title = ends.filter((name) => name !== undefined).join(" → ");
  };
  byId("legend").textContent = "The matrix, in the best order: a row has arcs to its columns. " +
    "The cut is red, below the diagonal, and the black line follows the chosen cycle.";
}

function showTangle(number, cycle = []) {
  const tangle = data.tangles[number];
  byId("picture").replaceChildren();
  byId("tangles").value = number;
  if (tangle) (tangle.curves ? drawLayers : drawMatrix)(tangle, cycle);
}

let listed = [], chosen = null, sorting = { column: -1, sign: 1 };

function choose(row) {
  const before = byId("rows").querySelector("[tabindex='0']");
  before?.removeAttribute("aria-current");
  before?.setAttribute("tabindex", -1);
  row.setAttribute("aria-current", "true");
  row.tabIndex = 0;
  chosen = listed[row.sectionRowIndex];
  const cycle = cycleOf(chosen), nodes = data.tangles[chosen.tangle]?.nodes;
  byId("cycle").replaceChildren();
  for (const place of cycle) add(byId("cycle"), "li", data.names[nodes[place]]);
  const given = data.cycles?.[chosen.row] ?? [];
  const instead = given.length ? [...given, given[0]] : ["None: this arc could stay."];
  if (!cycle.length) for (const name of instead) add(byId("cycle"), "li", name);
  showTangle(chosen.tangle, cycle);
}

function showMore() {
  const rows = byId("rows");
  for (const cut of listed.slice(rows.children.length, rows.children.length + PAGE)) {
    const row = add(rows, "tr", null, { tabindex: -1 });
    for (const cell of cut.cells) {
      // A long name may break after a dot or a slash.
      const box = add(row, "td", null);
      for (const piece of String(cell).split(/(?<=[./])/)) box.append(piece, document.createElement("wbr"));
    }
  }
  byId("more").hidden = rows.children.length === listed.length;
}

function list() {
  const words = byId("search").value.toLowerCase().split(/\s+/), { column, sign } = sorting;
  const compare = new Intl.Collator("en", { numeric: true }).compare;
  const order = (a, b) => (typeof a === "number" && typeof b === "number" ? a - b : compare(a, b));
  listed = cuts.filter((cut) => words.every((word) => cut.text.includes(word)));
  if (column >= 0) listed.sort((a, b) => sign * order(a.cells[column], b.cells[column]));
  byId("rows").replaceChildren();
  byId("count").textContent = `${listed.length.toLocaleString("en")} of ${cuts.length.toLocaleString("en")}`;
  showMore();
  const row = byId("rows").children[listed.indexOf(chosen)] ?? byId("rows").firstChild;
  if (row) choose(row);
  else byId("cycle").replaceChildren();
}

["from", "to", ...data.columns.map(([name]) => name), "tangle"].slice(FIRST_COLUMN).forEach((name, column) => {
  const heading = add(byId("headings"), "th", null, { scope: "col" });
  add(heading, "button", name, { type: "button" }).onclick = () => {
    sorting = { column, sign: sorting.column === column ? -sorting.sign : 1 };
    for (const other of byId("headings").children) other.removeAttribute("aria-sort");
    heading.setAttribute("aria-sort", sorting.sign > 0 ? "ascending" : "descending");
    list();
  };
});

data.tangles.forEach((tangle, number) => {
  const where = tangle.prefix ? ` in ${tangle.prefix}` : "";
  const text = `${number + 1} of ${data.tangles.length}: ${tangle.nodes.length} nodes${where}, ${tangle.cutCount} of its arcs cut`;
  add(byId("tangles"), "option", text, { value: number });
});

for (const crash of data.crashes ?? []) {
  const item = add(byId("crash-list"), "li", null);
  add(item, "strong", crash.place);
  item.append(`: ${crash.cause}.`);
  add(item, "p", `When imported first: ${crash.modules.join(", ")}`);
  add(item, "p", `Through ${crash.chain.join(" → ")}`, { class: "hint" });
}
byId("crashes").hidden = !data.crashes;

byId("rows").onclick = ({ target }) => choose(target.closest("tr"));
byId("rows").onkeydown = (event) => {
  const rows = byId("rows").children, now = event.target.sectionRowIndex;
  const steps = { ArrowDown: 1, ArrowUp: -1, PageDown: 10, PageUp: -10, Home: -now, End: rows.length - 1 - now };
  if (!(event.key in steps)) return;
  event.preventDefault();
  if (now + steps[event.key] >= rows.length) showMore();
  const row = rows[Math.max(0, Math.min(now + steps[event.key], rows.length - 1))];
  choose(row);
  row.focus();
};
byId("search").oninput = list;
byId("more").onclick = showMore;
byId("tangles").onchange = ({ target }) => {
  const number = Number(target.value);
  showTangle(number, chosen?.tangle === number ? cycleOf(chosen) : []);
};
byId("summary").textContent = `${data.summary}.`;
byId("proof").textContent = cuts.length ? data.proof : "There is no cycle.";
byId("proof").className = data.optimal ? "proven" : "";
byId("main").hidden = !cuts.length;
list();
