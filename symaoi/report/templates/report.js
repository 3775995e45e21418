function filter(status) {
  for (const button of document.querySelectorAll("[data-filter]"))
    button.setAttribute("aria-pressed", button.dataset.filter === status);
  for (const step of document.querySelectorAll("article"))
    step.hidden = status !== "" && step.dataset.status !== status;
  for (const section of document.querySelectorAll("section"))
    section.hidden = !section.querySelector("article:not([hidden])");
}

async function copy(button) {
  let done = true;
  try {
    await navigator.clipboard.writeText(button.dataset.latex);
  } catch {
    const area = document.body.appendChild(document.createElement("textarea"));
    area.style.position = "fixed";
    area.value = button.dataset.latex;
    area.select();
    done = document.execCommand("copy");
    area.remove();
  }
  button.textContent = done ? "Copied" : "Could not copy";
  setTimeout(() => (button.textContent = "Copy LaTeX"), 1500);
}

document.addEventListener("click", ({ target }) => {
  if (target.matches("[data-filter]")) filter(target.dataset.filter);
  if (target.matches("[data-latex]")) copy(target);
  if (target.matches("a") && document.getElementById(target.hash.slice(1))?.closest("[hidden]")) filter("");
});
