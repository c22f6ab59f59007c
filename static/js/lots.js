// The lots' Gantt chart, for editor.js. A cell's name is its lot's number.

const finder = document.getElementById("find");
const laneOf = (element) => element.closest(".lane");
const lanesOf = (team) => [...grid().querySelectorAll(`.lane[data-team="${team}"]`)];
const cellsIn = (lane) => [...lane.querySelectorAll("[data-cell]")];
const leftOf = (cell) => cell.getBoundingClientRect().left;
const PAST_THE_END = 99999;

// A whole code finds that lot alone. Anything else finds each lot whose description holds it.
function found() {
  const words = finder.value.trim().toLowerCase();
  const cells = words ? [...grid().querySelectorAll("[data-cell]")] : [];
  const exact = cells.filter((cell) => cell.firstChild.textContent.toLowerCase() === words);
  return exact.length ? exact : cells.filter((cell) => cell.title.toLowerCase().includes(words));
}

function markFound() {
  for (const cell of grid().querySelectorAll(".found")) cell.classList.remove("found");
  const cells = found();
  for (const cell of cells) cell.classList.add("found");
  grid().classList.toggle("searching", finder.value.trim() !== "");
  return cells;
}

finder.addEventListener("input", () => markFound()[0]?.scrollIntoView({ block: "nearest" }));

finder.addEventListener("keydown", (event) => {
  const cells = event.key === "Enter" ? found() : [];
  const next = cells[(cells.indexOf(cellNamed(selected.value)) + 1) % cells.length];
  if (next) select(next.dataset.cell);
});

startEditor({
  neighbour(cell, [down, right]) {
    const lane = laneOf(cell);
    const row = lane ? lanesOf(lane.dataset.team).flatMap(cellsIn) : cellsIn(grid());
    if (right || !lane) return row[row.indexOf(cell) + right + down] ?? cell;
    const lanes = [...grid().querySelectorAll(".lane:has([data-cell])")];
    const next = lanes[lanes.indexOf(lane) + down];
    const distance = (each) => Math.abs(leftOf(each) - leftOf(cell));
    return next ? cellsIn(next).sort((one, other) => distance(one) - distance(other))[0] : cell;
  },

  canDrag: (cell) => !cell.classList.contains("started"),

  // A lot takes the position of the one that it is dropped on, or else goes to the end.
  drop(cell, element) {
    const lane = laneOf(element);
    const lot = element.closest(".lot");
    if (!lane || lot === cell) return null;
    const action = `move.${lane.dataset.team}.${lot?.dataset.position ?? PAST_THE_END}`;
    return { target: lot ?? lane, values: { cell: cell.dataset.cell, action } };
  },

  markPlaces: markFound,
});

// The list of late lots links to each one's place in the chart.
document.addEventListener("DOMContentLoaded", () => {
  if (/^#\d+$/.test(location.hash)) setTimeout(() => select(location.hash.slice(1)));
});
