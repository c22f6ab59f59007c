// The roster's grid, for editor.js.
// A cell's name is "worker.day"; a day's open demand is "open.day".

const isADay = (cell) => /^\d/.test(cell.dataset.cell);

startEditor({
  neighbour: tableNeighbour,

  canDrag: isADay,

  // Onto someone else's same day, or onto another of the worker's own days.
  drop(cell, element) {
    const target = element.closest("[data-cell]");
    if (!target || target === cell || !isADay(target)) return null;
    if (cell.cellIndex !== target.cellIndex && cell.parentElement !== target.parentElement) return null;
    return { target, values: { cell: cell.dataset.cell, action: `swap.${target.dataset.cell}` } };
  },
});
