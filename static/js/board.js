// The wall board says so while its refreshes fail, since nobody is there to notice otherwise.

document.addEventListener("htmx:afterRequest", ({ detail }) => {
  document.querySelector("main").classList.toggle("is-offline", !detail.successful);
  document.getElementById("toast").hidden = true;
});
