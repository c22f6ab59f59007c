// The line's station chart, for editor.js. A cell's name is "task.3" or "station.0".

const stationOf = (element) => element.closest("[data-station]");
const isTask = (cell) => cell.dataset.cell.startsWith("task");
const middleOf = (element) => element.getBoundingClientRect().top + element.getBoundingClientRect().height / 2;

// A task's panel lists the stations that it may go to.
function markPlacesFrom(source) {
  const places = source.querySelector("[data-may-go]")?.dataset.mayGo.split(" ") ?? [];
  for (const station of grid().querySelectorAll("[data-station]")) {
    station.classList.toggle("may-go", places.includes(station.dataset.station));
  }
}

// From top to bottom: the station's head, then its tasks from last to first.
function cellsOf(station) {
  const [head, ...tasks] = station.querySelectorAll("[data-cell]");
  return [head, ...tasks.reverse()];
}

startEditor({
  neighbour(cell, [down, right]) {
    const station = stationOf(cell);
    if (!station) {
      const all = [...grid().querySelectorAll("[data-cell]")];
      return all[all.indexOf(cell) + down + right] ?? cell;
    }
    if (down) {
      const cells = cellsOf(station);
      return cells[cells.indexOf(cell) + down] ?? cell;
    }
    const next = right > 0 ? station.nextElementSibling : station.previousElementSibling;
    if (!next) return cell;
    const distance = (each) => Math.abs(middleOf(each) - middleOf(next) - middleOf(cell) + middleOf(station));
    return cellsOf(next).sort((one, other) => distance(one) - distance(other))[0];
  },

  canDrag: (cell) => isTask(cell) || "worker" in cell.dataset,

  // Any other station takes the drop, so that the server can say why a move is refused.
  drop(cell, element) {
    const target = stationOf(element);
    if (!target || target === stationOf(cell)) return null;
    const values = isTask(cell)
      ? { cell: cell.dataset.cell, action: `move.${target.dataset.station}` }
      : { cell: `station.${target.dataset.station}`, action: `staff.${cell.dataset.worker}` };
    return { target, values };
  },

  // The panel stays as it is, since opening it would shift the chart under the pointer.
  async pickedUp(cell) {
    const answer = await fetch(`${view.getAttribute("hx-get")}?cell=${cell.dataset.cell}`);
    const page = new DOMParser().parseFromString(await answer.text(), "text/html");
    if (dragged === cell) markPlacesFrom(page);
  },

  markPlaces: () => markPlacesFrom(panel),
});
