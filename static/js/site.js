// What every page needs: menus that close, errors that show, and a few small buttons.

function sayRefused(text) {
  const message = Object.assign(document.createElement("p"), { className: "refused", textContent: text });
  document.getElementById("toast").replaceChildren(message);
}

function closeMenus(except) {
  for (const menu of document.querySelectorAll("details.menu[open]")) {
    if (!menu.contains(except)) menu.open = false;
  }
}

document.addEventListener("click", (event) => {
  closeMenus(event.target);
  if (event.target.closest("[data-print]")) window.print();
  if (event.target.dataset.presses) document.getElementById(event.target.dataset.presses)?.click();
  if (event.target.closest("[data-back]") && document.referrer.startsWith(location.origin)) {
    event.preventDefault();
    history.back();
  }
});

document.addEventListener("keydown", (event) => {
  if (event.key === "Escape") closeMenus(null);
});

document.addEventListener("change", ({ target }) => {
  if (!target.dataset.ticks) return;
  for (const box of document.getElementsByName(target.dataset.ticks)) box.checked = target.checked;
});

// Refuse oversized files before they are sent.
document.addEventListener("change", ({ target }) => {
  if (!target.dataset.mostMegabytes) return;
  const bytes = [...target.files].reduce((sum, file) => sum + file.size, 0);
  target.setCustomValidity(bytes > target.dataset.mostMegabytes * 2 ** 20 ? target.dataset.tooLarge : "");
  target.reportValidity();
});

document.addEventListener("htmx:sendError", () => sayRefused(document.body.dataset.offline));
document.addEventListener("htmx:responseError", ({ detail: { xhr } }) => {
  const isOurs = xhr.getResponseHeader("Content-Type")?.startsWith("text/plain");
  sayRefused(isOurs ? xhr.responseText : document.body.dataset.offline);
});

// Not every browser lets the keyboard reach a box that scrolls. An editor has its own way in.
function makeScrollingBoxesReachable() {
  for (const box of document.querySelectorAll(".card.flush:not(.scroller), .wall, .moves, .attention ul, #thin ul")) {
    if (box.scrollWidth > box.clientWidth || box.scrollHeight > box.clientHeight) box.tabIndex = 0;
  }
}

for (const event of ["load", "resize", "htmx:afterSettle"]) addEventListener(event, makeScrollingBoxesReachable);

// A phone shows only a day or two of a grid, so that opens at today. A row of links that scrolls
// opens at the one that is chosen.
if (matchMedia("(max-width: 600px)").matches) {
  for (const chosen of document.querySelectorAll('nav > [aria-current="page"]')) {
    const room = chosen.parentElement.getBoundingClientRect().right;
    chosen.parentElement.scrollLeft += Math.max(chosen.getBoundingClientRect().right + 24 - room, 0);
  }
  const today = document.querySelector('.scroller [aria-current="date"]');
  if (today && !location.hash) {
    const names = today.parentElement.firstElementChild;
    today.closest(".scroller").scrollLeft = today.offsetLeft - names.offsetWidth;
  }
}
