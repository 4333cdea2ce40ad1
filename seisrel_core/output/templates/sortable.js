// Sorts and filters each table.sortable. Only one page of rows is in the document at a time,
// so that a table of many thousands stays quick.
for (const table of document.querySelectorAll("table.sortable")) {
  const body = table.tBodies[0], all = [...body.rows], size = Number(table.dataset.page);
  const tools = table.previousElementSibling, search = tools.querySelector("input");
  const [back, next] = tools.querySelectorAll("button"), place = tools.querySelector("output");
  const headings = [...table.tHead.rows[0].cells];
  const plain = (text) => text.normalize("NFKC").toLowerCase();
  const language = document.documentElement.lang || undefined;
  const compare = new Intl.Collator(language, { numeric: true }).compare;
  let sorted = all, found = all, first = 0, texts;

  const show = () => {
    const rows = found.slice(first, first + size);
    for (const row of rows) row.hidden = false;
    body.replaceChildren(...rows);
    place.value = `${rows.length ? first + 1 : 0}–${first + rows.length} / ${found.length}`;
    back.disabled = first === 0;
    next.disabled = first + size >= found.length;
  };
  const filter = () => {
    const words = plain(search.value).split(/\s+/).filter(Boolean);
    const textOf = (row) => plain([...row.cells].map((cell) => cell.textContent).join("\n"));
    if (words.length) texts ??= new Map(all.map((row) => [row, textOf(row)]));
    found = sorted.filter((row) => words.every((word) => texts.get(row).includes(word)));
    first = 0;
    show();
  };
  const sort = (heading, column) => {
    const sign = heading.getAttribute("aria-sort") === "ascending" ? -1 : 1;
    for (const other of headings) other.removeAttribute("aria-sort");
    heading.setAttribute("aria-sort", sign > 0 ? "ascending" : "descending");
    const keyed = all.map((row) => {
      const cell = row.cells[column], text = cell.dataset.sort ?? cell.textContent;
      return { row, text, number: Number(text) };
    });
    const numeric = keyed.every((key) => !Number.isNaN(key.number));
    // Empty cells come last, whichever way the column runs.
    keyed.sort((a, b) =>
      !a.text - !b.text || sign * (numeric ? a.number - b.number : compare(a.text, b.text)));
    sorted = keyed.map((key) => key.row);
    filter();
  };

  headings.forEach((heading, column) => (heading.onclick = () => sort(heading, column)));
  search.oninput = filter;
  back.onclick = () => { first -= size; show(); };
  next.onclick = () => { first += size; show(); };
  tools.hidden = false;
  show();
}
