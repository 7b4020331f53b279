// A new password is typed only once, so its owner can look at it.
document.addEventListener("change", ({ target }) => {
  if (!target.matches("#show-password")) return;
  for (const field of target.form.querySelectorAll("[autocomplete=new-password]")) {
    field.type = target.checked ? "text" : "password";
  }
});

// Browsers offer the clipboard only over HTTPS and on this computer. Elsewhere a click selects the text.
for (const button of document.querySelectorAll("[data-copy]")) {
  button.hidden = !navigator.clipboard;
  button.addEventListener("click", async () => {
    await navigator.clipboard.writeText(document.querySelector(button.dataset.copy).textContent);
    button.textContent = "Copied";
  });
}
