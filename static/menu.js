// The menu remembers which of its groups were folded away.
for (const group of document.querySelectorAll("details[data-group]")) {
  const key = `folded ${group.dataset.group}`;
  group.open = !localStorage.getItem(key) || Boolean(group.querySelector("[aria-current]"));
  group.addEventListener("toggle", () => localStorage.setItem(key, group.open ? "" : "yes"));
}

document.addEventListener("keydown", (event) => {
  if (event.key === "/" && !event.target.closest("input, textarea, select")) {
    event.preventDefault();
    document.querySelector("#site-search")?.focus();
  }
});
