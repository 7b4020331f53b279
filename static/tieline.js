// Whether the field that an element depends on has one of its values. Undefined if there is no such field.
function holds(element, name, values) {
  const field = element.closest("form").elements[name];
  if (!field) return undefined;
  const control = field instanceof RadioNodeList ? field[0] : field;
  const value = field.type === "checkbox" ? String(field.checked) : field.value;
  return values.split(" ").includes(value) && !control.matches("fieldset:disabled *");
}

// Shows a form's section only while it applies or has errors. A hidden section is disabled, so it is not sent.
function showSectionsThatApply() {
  for (const section of document.querySelectorAll("fieldset[data-when]")) {
    const applies = holds(section, section.dataset.when, section.dataset.values);
    if (applies === undefined) continue;
    section.hidden = section.disabled = !applies && !("hasErrors" in section.dataset);
  }
}

function markNeededFields() {
  for (const field of document.querySelectorAll("[data-needed-when]")) {
    const isNeeded = holds(field, field.dataset.neededWhen, field.dataset.neededValues);
    if (isNeeded === undefined) continue;
    field.querySelector(".asteriskField").hidden = !isNeeded;
    for (const control of field.querySelectorAll(":scope > :is(input, select, textarea), .form-check-input")) {
      control.ariaRequired = isNeeded ? "true" : null;
    }
  }
}

function followChoices() {
  showSectionsThatApply();
  markNeededFields();
}
document.addEventListener("change", ({ target }) => {
  // A section's errors were about the earlier choice.
  for (const section of document.querySelectorAll("fieldset[data-has-errors]")) {
    if (section.dataset.when === target.name) delete section.dataset.hasErrors;
  }
  followChoices();
});
// Going back restores a form's values after this script has run.
window.addEventListener("pageshow", followChoices);
followChoices();
(document.querySelector("#errors") ?? document.querySelector(".is-invalid"))?.focus();

// Left to the link, its anchor would stay in the address, and the next reply would open there.
document.querySelector("#errors")?.addEventListener("click", (event) => {
  const field = event.target.pathname === location.pathname && document.getElementById(event.target.hash.slice(1));
  if (!field) return;
  event.preventDefault();
  field.scrollIntoView({ block: "center", behavior: "instant" });
  (field.matches("fieldset") ? field.querySelector("input") : field).focus({ preventScroll: true });
});

// A form that is on its way cannot be sent again. The server would carry it out only once anyway.
const SENDING_MS = 15000;
document.addEventListener("submit", (event) => {
  const form = event.target;
  const method = event.submitter?.getAttribute("formmethod") ?? form.getAttribute("method");
  if (method !== "post" || event.defaultPrevented) return;
  if ("sending" in form.dataset) return event.preventDefault();
  form.dataset.sending = "";
  const buttons = [...form.elements].filter((each) => each.type === "submit" && !each.hidden && !each.disabled);
  // Not at once, since a disabled button's name is not sent.
  setTimeout(() => buttons.forEach((button) => (button.disabled = true)));
  const release = () => {
    delete form.dataset.sending;
    buttons.forEach((button) => (button.disabled = false));
  };
  // The user may come back to this page, or stop the request and stay on it.
  window.addEventListener("pagehide", release, { once: true });
  setTimeout(release, SENDING_MS);
});

// Enter pressed a form's hidden button, which sends nothing. Says so, or the form would seem broken.
const HINT_MS = 4000;
document.addEventListener("submit", ({ submitter }) => {
  if (submitter?.getAttribute("formmethod") !== "dialog" || document.querySelector("#enter-hint")) return;
  const hint = Object.assign(document.createElement("div"), {
    id: "enter-hint",
    className: "alert alert-info",
    role: "status",
    textContent: "Enter does not send this form. Use its button.",
  });
  document.querySelector("main").append(hint);
  setTimeout(() => hint.remove(), HINT_MS);
});

// A phone draws no scroll bar, so a table that is wider than its box says that there is more.
function markWideTables() {
  for (const box of document.querySelectorAll(":is(.scroll, .table-responsive):has(> table)")) {
    box.toggleAttribute("data-overflows", box.scrollWidth > box.clientWidth + 1);
  }
}
for (const name of ["load", "resize", "toggle", "htmx:afterSettle"]) window.addEventListener(name, markWideTables, true);
markWideTables();

// A preview or a refresh found that the sign-in has expired. The page stays as it is.
document.addEventListener("signed-out", () => {
  if (document.querySelector("#signed-out")) return;
  const form = document.querySelector("#form");
  const notice = Object.assign(document.createElement("div"), {
    id: "signed-out",
    className: "alert alert-warning",
    role: "alert",
    textContent: `Your sign-in has expired. ${form ? "What you typed will be kept." : "This page is no longer updating."}`,
  });
  const button = Object.assign(document.createElement("button"), {
    className: "btn btn-primary btn-sm",
    textContent: "Sign in again",
  });
  button.addEventListener("click", () => {
    if (!form) return location.reload();
    const keepOnly = Object.assign(document.createElement("input"), { type: "hidden", name: "keep_only" });
    form.append(keepOnly);
    form.submit();
    keepOnly.remove();
  });
  notice.append(button);
  document.querySelector("main").prepend(notice);
});
document.addEventListener("htmx:afterSwap", () => document.querySelector("#signed-out")?.remove());

document.addEventListener("click", (event) => {
  if (!event.target.matches("[data-add-row]")) return;
  const body = event.target.parentElement.querySelector("tbody");
  const cells = body.appendChild(body.lastElementChild.cloneNode(true)).querySelectorAll("input, select");
  for (const cell of cells) cell.value = "";
  cells[0].focus();
});

// A list is not replaced under someone who is choosing its rows or tabbing through them.
const isInUse = (region) => region.matches("#rows:has(:checked, :focus)");

// A link or button that is replaced between the press and the release loses the click.
document.addEventListener("htmx:beforeSwap", ({ detail }) => {
  if (!isInUse(detail.target) && !document.querySelector("main :is(a, button, [type=checkbox]):active")) return;
  detail.shouldSwap = false;
  // A refresh repeats by itself, but a form's preview has to ask.
  document.querySelector("#form")?.dispatchEvent(new Event("change"));
});

// A list that has not changed keeps its scroll and its selected text.
document.addEventListener("htmx:oobBeforeSwap", ({ detail }) => {
  const isSame = detail.target.innerHTML.replaceAll(' data-overflows=""', "") === detail.fragment.firstElementChild.innerHTML;
  if (isSame || isInUse(detail.target)) detail.shouldSwap = false;
});

// A suggested window fills the form's times.
document.addEventListener("click", (event) => {
  const times = event.target.dataset?.times;
  if (!times) return;
  const form = document.querySelector("#form");
  [form.planned_start.value, form.planned_end.value] = times.split(" ");
  form.earliest_start.value = form.latest_end.value = "";
  form.dispatchEvent(new Event("change", { bubbles: true }));
});

// htmx ignores a failed refresh, which would leave stale figures looking live.
for (const name of ["htmx:responseError", "htmx:sendError", "htmx:afterSwap"]) {
  document.addEventListener(name, () => {
    document.querySelector("#stale").hidden = name === "htmx:afterSwap";
  });
}

// The server gives the seconds left, so that a wrong clock here does not matter.
setInterval(() => {
  for (const timer of document.querySelectorAll("[data-countdown]")) timer.textContent = Math.max(0, timer.textContent - 1);
}, 1000);

// Leaving a page cuts short its refresh. That is no fault, yet htmx would log it as an error.
document.addEventListener("htmx:beforeSend", ({ detail: { xhr } }) => {
  const tidyUp = xhr.onabort;
  xhr.onabort = () => {
    const log = console.error;
    console.error = () => {};
    try {
      tidyUp();
    } finally {
      console.error = log;
    }
  };
});
