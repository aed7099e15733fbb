"use strict";
// A cell is [text, value for sorting, whether it moved, the ledger rows behind it].
// Text reaches the page through textContent alone.

const FILTER_FROM = 9;
const collator = new Intl.Collator("en", { numeric: true });

function element(tag, properties = {}, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

function cellOf([text, , moved, trace], className) {
  const shown = moved ? element("mark", {}, text) : text;
  const link = { title: "Show these rows", onclick: () => showLedger(...trace) };
  return element("td", { className }, trace ? element("button", link, shown) : shown);
}

function compare([oneText, one], [otherText, other]) {
  if (one === null && other === null) return collator.compare(oneText, otherText);
  return one === null ? -1 : other === null ? 1 : one - other;
}

function enliven(box, rows) {
  const heads = [...box.querySelectorAll("th")];
  const filter = element("input", { type: "search", placeholder: "Filter", ariaLabel: "Filter" });
  const count = element("span");
  const more = element("button", {}, "Show more");
  let limit = 40;

  function show() {
    const words = filter.value.toLowerCase().split(/\s+/);
    const found = rows.filter((row) => {
      const text = row.map((cell) => cell[0]).join("\n").toLowerCase();
      return words.every((word) => text.includes(word));
    });
    const lines = found
      .slice(0, limit)
      .map((row) => element("tr", {}, ...row.map((cell, at) => cellOf(cell, heads[at].className))));
    box.querySelector("tbody").replaceChildren(...lines);
    count.textContent = `${lines.length} of ${found.length} rows`;
    more.hidden = lines.length === found.length;
  }

  function sortBy(head, at) {
    const sign = head.ariaSort === "ascending" ? -1 : 1;
    for (const each of heads) each.ariaSort = null;
    head.ariaSort = sign > 0 ? "ascending" : "descending";
    rows.sort((one, other) => sign * compare(one[at], other[at]));
    show();
  }

  for (const [at, head] of rows.length > 1 ? heads.entries() : []) {
    head.tabIndex = 0;
    head.onclick = () => sortBy(head, at);
    head.onkeydown = (event) => event.key === "Enter" && sortBy(head, at);
  }
  filter.oninput = show;
  more.onclick = () => {
    limit *= 5;
    show();
  };
  if (rows.length >= FILTER_FROM) {
    box.querySelector(".scroll").before(element("div", { className: "tools" }, filter, count, more));
  }
  show();
}

function parseCsv(text) {
  const rows = [[]];
  for (const [, quoted, plain, end] of text.matchAll(/(?:"([^"]*(?:""[^"]*)*)"|([^,\n]*))(,|\n)/gy)) {
    rows.at(-1).push((quoted?.replaceAll('""', '"') ?? plain).replace(/^'(?=[=+\-@\t\r])/, ""));
    if (end === "\n") rows.push([]);
  }
  return rows.slice(0, -1);
}

async function showLedger(name, where) {
  const dialog = document.querySelector("dialog");
  const source = [...document.querySelectorAll("[data-ledger]")].find((each) => each.dataset.ledger === name);
  const asked = Object.entries(where);
  const caption = `${source.dataset.path}: ${asked.map((pair) => pair.join(" = ")).join(", ")}`;
  const box = element("div", {}, element("p", { className: "caption" }, caption));
  if (source.textContent) {
    const packed = new Blob([Uint8Array.from(atob(source.textContent), (each) => each.charCodeAt(0))]);
    const text = await new Response(packed.stream().pipeThrough(new DecompressionStream("gzip"))).text();
    const [header, ...rows] = parseCsv(text);
    const head = element("tr", {}, ...header.map((each) => element("th", {}, each)));
    const table = element("table", {}, element("thead", {}, head), element("tbody"));
    box.append(element("div", { className: "scroll" }, table));
    const valued = (cell) => [cell, cell !== "" && isFinite(cell) ? Number(cell) : null, false, null];
    const found = rows.filter((row) => asked.every(([key, value]) => row[header.indexOf(key)] === value));
    enliven(box, found.map((row) => row.map(valued)));
  } else {
    box.append(element("p", {}, "This ledger is too long for the page. Open that file, and filter it so."));
  }
  dialog.lastElementChild.replaceWith(box);
  dialog.showModal();
}

for (const box of document.querySelectorAll(".table")) {
  const first = [...box.querySelectorAll("tbody tr")].map((row) =>
    [...row.cells].map(({ textContent, dataset, firstElementChild }) => [
      textContent,
      dataset.value === undefined ? null : Number(dataset.value),
      firstElementChild !== null,
      JSON.parse(dataset.trace ?? "null"),
    ]),
  );
  enliven(box, first.concat(JSON.parse(box.querySelector("script")?.textContent ?? "[]")));
}
