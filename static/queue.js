// Keeps "Select all" and the joint effect in step with the queue's selected rows.
const queueBoxes = () => [...document.querySelectorAll("#rows [name=chosen]")];

function followSelection() {
  const boxes = queueBoxes();
  const count = boxes.filter((box) => box.checked).length;
  const all = document.querySelector("#select-all");
  if (!all) return;
  all.checked = count > 0 && count === boxes.length;
  all.indeterminate = count > 0 && count < boxes.length;
  htmx.trigger("#together", "selection");
}

document.addEventListener("change", ({ target }) => {
  if (target.id === "select-all") {
    for (const box of queueBoxes()) box.checked = target.checked;
  }
  if (target.matches("#select-all, [name=chosen]")) followSelection();
});

// A refusal, or going back, brings the page with rows already selected.
window.addEventListener("pageshow", () => {
  if (queueBoxes().some((box) => box.checked)) followSelection();
});
