// The review screen: ties each field and finding to the words that it was read from.
const form = document.getElementById("editor");
const source = document.getElementById("source");
const stored = (id) => JSON.parse(document.getElementById(id)?.textContent ?? "null");
const spans = stored("source-spans") ?? {};
// Offsets count code points, which a JavaScript string does not.
const characters = Array.from(stored("source-text") ?? "");

function spanOf(path) {
  const names = path.endsWith(".size")
    ? ["quantity", "amount"].map((name) => path.replace(/size$/, name))
    : [path];
  const exact = names.map((name) => spans[name]).find(Boolean);
  return exact ?? (path.includes(".") ? spanOf(path.replace(/\.[^.]*$/, "")) : null);
}

function highlight(span) {
  const part = (from, to) => characters.slice(from, to).join("");
  if (!span) return source.replaceChildren(part(0));
  const mark = document.createElement("mark");
  mark.textContent = part(...span);
  source.replaceChildren(part(0, span[0]), mark, part(span[1]));
  source.scrollTop = mark.offsetTop - source.clientHeight / 3;
}

function focusOn(element) {
  for (let fold = element; (fold = fold?.closest("details")); fold = fold.parentElement) fold.open = true;
  element?.focus();
  element?.scrollIntoView({ block: "center" });
}

form.addEventListener("focusin", ({ target }) => {
  if (source && target.id.startsWith("id_")) highlight(spanOf(target.id.slice(3)));
});
for (const link of form.querySelectorAll("[data-span]")) {
  const span = link.dataset.span ? link.dataset.span.split(",").map(Number) : spanOf(link.dataset.path);
  link.hidden = !span;
  link.addEventListener("click", () => highlight(span));
}
for (const link of form.querySelectorAll("[data-field]")) {
  link.addEventListener("click", (event) => {
    event.preventDefault();
    focusOn(document.getElementById(link.dataset.field));
  });
}

if (form.dataset.added) {
  const prefix = form.dataset.added;
  const last = Number(form.elements[`${prefix}.count`].value) - 1;
  focusOn(document.getElementById(`id_${prefix}.${last}`)?.querySelector("input, select"));
}

// The key confirms what was checked, so it does nothing once anything has been typed.
form.addEventListener("input", ({ target }) => {
  if (target.id !== "layout") form.setAttribute("data-unsaved", "");
});
document.addEventListener("keydown", (event) => {
  const typing = event.target.closest("input, select, textarea");
  const modified = event.ctrlKey || event.metaKey || event.altKey || event.repeat;
  if (event.key.toLowerCase() === "c" && !typing && !modified && !form.hasAttribute("data-unsaved")) {
    document.getElementById("confirm")?.click();
  }
});

let submitting = false;
form.addEventListener("submit", () => (submitting = true));
addEventListener("pageshow", () => (submitting = false));
addEventListener("beforeunload", (event) => {
  if (form.hasAttribute("data-unsaved") && !submitting) event.preventDefault();
});

// Choosing a kind of memo opens the part that it is about.
form.elements.layout.addEventListener("change", ({ target }) => {
  for (const fold of form.querySelectorAll(`details[data-only~="${target.value}"]`)) fold.open = true;
  // A first leg with nothing typed in it is cash in a cash merger, and otherwise a security.
  for (const leg of form.querySelectorAll('.entry[id$=".legs.0"]')) {
    const typed = [...leg.querySelectorAll("input[type=text]")].some((input) => input.value);
    const series = leg.closest(".series");
    const cash = target.value === "cash";
    if (!typed && (cash || series.dataset.only)) leg.querySelector("select").value = cash ? "cash" : "security";
  }
});
