// The rotation's grid, for editor.js.
// A cell's name is "worker.day.interval"; an open place is "open.day.interval.shift.post".

startEditor({
  neighbour: tableNeighbour,

  canDrag: (cell) => /^\d/.test(cell.dataset.cell),

  // Only within one interval.
  drop(cell, element) {
    const target = element.closest("[data-cell]");
    if (!target || cell === target || cell.cellIndex !== target.cellIndex) return null;
    const [from, to] = [cell, target].map((each) => each.dataset.cell.split("."));
    const asked = to[0] === "open"
      ? { cell: target.dataset.cell, action: `fill.${from[0]}` }
      : { cell: cell.dataset.cell, action: `swap.${to[0]}` };
    return { target, values: { ...asked, span: "interval" } };
  },
});
