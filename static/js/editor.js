// Selecting cells by tap, click and keyboard, and dragging one onto another.
// The server does all scoring: it sends the panel, and after an edit the new grid.
// A cell's name is "worker.day.interval"; an open place is "open.day.interval.shift.post".

const view = document.getElementById("view");
const panel = document.getElementById("panel");
const selected = view.elements.cell;
const ARROWS = { ArrowLeft: [0, -1], ArrowRight: [0, 1], ArrowUp: [-1, 0], ArrowDown: [1, 0] };
let wantsPanelFocus = false;
let dragged = null;

const grid = () => document.getElementById("grid");
const cellNamed = (name) => grid().querySelector(`[data-cell="${name}"]`);
const cellOf = (event) => event.target.closest?.("[data-cell]");

// The grid is one stop for the Tab key; the arrows move within it.
function makeTabStop(cell) {
  grid().querySelector("[tabindex]")?.removeAttribute("tabindex");
  if (cell) cell.tabIndex = 0;
}

function markSelection() {
  grid().querySelector("[aria-selected]")?.removeAttribute("aria-selected");
  const cell = cellNamed(selected.value);
  cell?.setAttribute("aria-selected", "true");
  makeTabStop(cell ?? grid().querySelector("[data-cell]"));
  return cell;
}

function select(cell) {
  selected.value = cell.dataset.cell;
  markSelection();
  htmx.trigger(view, "select-cell");
}

function closePanel() {
  const cell = cellNamed(selected.value);
  selected.value = "";
  panel.replaceChildren();
  markSelection();
  if (cell) focusOn(cell);
}

function focusOn(cell) {
  makeTabStop(cell);
  cell.focus();
}

function neighbour(cell, [down, right]) {
  let row = cell.parentElement.rowIndex + down;
  let column = cell.cellIndex + right;
  for (; grid().rows[row] && (down || grid().rows[row].cells[column]); row += down, column += right) {
    const next = grid().rows[row].cells[column];
    if (next?.dataset.cell) return next;
  }
  return cell;
}

// What dropping `source` on `target` asks for, or null if they are not in the same interval.
function dropAction(source, target) {
  if (!source || !target || source === target || source.cellIndex !== target.cellIndex) return null;
  const [from, to] = [source, target].map((cell) => cell.dataset.cell.split("."));
  if (to[0] === "open") return { cell: target.dataset.cell, action: `fill.${from[0]}` };
  return { cell: source.dataset.cell, action: `swap.${to[0]}` };
}

document.addEventListener("click", (event) => {
  if (cellOf(event)) select(cellOf(event));
  if (event.target.closest("[data-close]")) closePanel();
});

document.addEventListener("keydown", (event) => {
  const cell = cellOf(event);
  if (cell && event.key in ARROWS) {
    focusOn(neighbour(cell, ARROWS[event.key]));
  } else if (cell && (event.key === "Enter" || event.key === " ")) {
    wantsPanelFocus = true;
    select(cell);
  } else if (event.key === "Escape" && selected.value) {
    closePanel();
  } else if (event.key === "z" && (event.ctrlKey || event.metaKey)) {
    document.getElementById("undo")?.click();
  } else {
    return;
  }
  event.preventDefault();
});

panel.addEventListener("change", () => htmx.trigger(view, "select-cell"));

document.addEventListener("htmx:afterRequest", () => {
  const cell = markSelection();
  if (cell) cell.closest(".scroller").scrollIntoView({ block: "nearest" });
  cell?.scrollIntoView({ block: "nearest", inline: "nearest" });
  if (wantsPanelFocus) panel.focus();
  else if (document.activeElement === document.body) cell?.focus({ preventScroll: true });
  wantsPanelFocus = false;
});

document.addEventListener("pointerdown", (event) => {
  const cell = cellOf(event);
  if (view.dataset.edit && /^\d/.test(cell?.dataset.cell ?? "")) cell.draggable = true;
});

document.addEventListener("dragstart", (event) => {
  dragged = cellOf(event);
});

document.addEventListener("dragover", (event) => {
  grid().querySelector(".drop-target")?.classList.remove("drop-target");
  if (!dropAction(dragged, cellOf(event))) return;
  cellOf(event).classList.add("drop-target");
  event.preventDefault();
});

document.addEventListener("drop", (event) => {
  const asked = dropAction(dragged, cellOf(event));
  if (!asked) return;
  event.preventDefault();
  selected.value = asked.cell;
  const revision = document.getElementById("revision").value;
  const values = { ...Object.fromEntries(new FormData(view)), action: asked.action, span: "interval", revision };
  htmx.ajax("POST", view.dataset.edit, { values, swap: "none" });
});

document.addEventListener("dragend", () => {
  grid().querySelector(".drop-target")?.classList.remove("drop-target");
  dragged = null;
});

markSelection();
