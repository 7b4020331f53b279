// An entry far down under More is brought into view. scrollIntoView would also move where Tab starts.
{
  const side = document.querySelector(".side");
  const current = side?.querySelector("#more [aria-current]");
  if (current && current.offsetTop + current.offsetHeight > side.clientHeight) {
    side.scrollTop = current.offsetTop - side.clientHeight / 2;
  }
}

document.addEventListener("keydown", (event) => {
  if (event.key === "/" && !event.target.closest("input, textarea, select")) {
    event.preventDefault();
    document.querySelector("#site-search")?.focus();
  }
});
