function filter(status) {
  for (const button of document.querySelectorAll("[data-filter]"))
    button.setAttribute("aria-pressed", button.dataset.filter === status);
  for (const step of document.querySelectorAll("article"))
    step.hidden = status !== "" && step.dataset.status !== status;
  for (const section of document.querySelectorAll("section"))
    section.hidden = !section.querySelector("article:not([hidden])");
}

function unfold(button) {
  const open = button.getAttribute("aria-pressed") !== "true";
  button.setAttribute("aria-pressed", open);
  for (const working of document.querySelectorAll(".working")) working.open = open;
}

// Proofs share their text: each is a few runs of PIECES, in whose labels U+0001 stands for the proof's name.
function proof([scope, runs]) {
  const pieces = runs.flatMap(([first, last]) => PIECES.slice(first, last + 1));
  return pieces.join("").replaceAll("\u0001", scope);
}

async function copy(button, text) {
  button.dataset.label ??= button.textContent;
  let done = true;
  try {
    await navigator.clipboard.writeText(text);
  } catch {
    const area = document.body.appendChild(document.createElement("textarea"));
    area.style.position = "fixed";
    area.value = text;
    area.select();
    done = document.execCommand("copy");
    area.remove();
  }
  button.textContent = done ? "Copied" : "Could not copy";
  setTimeout(() => (button.textContent = button.dataset.label), 1500);
}

document.addEventListener("click", ({ target }) => {
  if (target.matches("[data-filter]")) filter(target.dataset.filter);
  if (target.matches("[data-latex]")) copy(target, target.dataset.latex);
  if (target.matches("[data-proof]")) copy(target, proof(PROOFS[target.dataset.proof]));
  if (target.matches("[data-unfold]")) unfold(target);
  const link = target.closest("a");
  if (link && document.getElementById(link.hash.slice(1))?.closest("[hidden]")) filter("");
  if (link && contents && !wide.matches) contents.open = false;
});

// The contents stand open beside the text where there is room, and else fold into the bar.
const contents = document.getElementById("contents");
const wide = matchMedia("(min-width: 70rem)");
const fit = () => contents && (contents.open = wide.matches);
wide.addEventListener("change", fit);
fit();
