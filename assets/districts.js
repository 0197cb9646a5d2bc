/* The table of districts, sorted in the browser and linked to the map. Dash is slow at 762 rows. */
window.gp = window.gp || {};
window.dash_clientside = window.dash_clientside || {};

(() => {
  const order = { column: 0, sign: 1 };
  let shown;

  function heading(text, column) {
    const button = gp.element("button", "button link", text);
    button.onclick = () => {
      Object.assign(order, { column, sign: order.column === column ? -order.sign : column ? -1 : 1 });
      draw();
      document.querySelectorAll("#districts thead button")[column].focus();
    };
    const cell = Object.assign(gp.element("th", "", button), { scope: "col" });
    if (column === order.column) cell.ariaSort = order.sign > 0 ? "ascending" : "descending";
    return cell;
  }

  function row({ id, colour, cells: [[name], ...cells] }) {
    const swatch = gp.element("i", "swatch");
    swatch.style.background = colour;
    const head = Object.assign(gp.element("th", "", gp.element("button", "button link", swatch, name)), { scope: "row" });
    const line = gp.element("tr", "", head, ...cells.map(([text]) => gp.element("td", "", text)));
    Object.assign(line.dataset, { action: "focus", value: id });
    line.onmouseenter = () => gp.maps.get("main")?.pointAt(id);
    line.onmouseleave = () => gp.maps.get("main")?.pointAt(null);
    return line;
  }

  function draw() {
    const collator = new Intl.Collator(document.documentElement.lang, { numeric: true });
    const compare = order.column ? (a, b) => a - b : collator.compare;
    const rows = [...shown.rows].sort((a, b) => order.sign * compare(a.cells[order.column][1], b.cells[order.column][1]));
    const head = gp.element("thead", "", gp.element("tr", "", ...shown.headings.map(heading)));
    const body = gp.element("tbody", "", ...rows.map(row));
    document.getElementById("districts").replaceChildren(gp.element("table", "table", head, body));
    gp.markDistrict();
  }

  /* The row of the district that is picked on the map. */
  gp.markDistrict = () => {
    const centre = gp.maps.get("main")?.focusedCentre();
    for (const line of document.querySelectorAll("#districts tbody tr")) {
      if (!line.classList.toggle("picked", line.dataset.value === centre)) continue;
      const pane = line.closest(".panes");
      const offset = line.getBoundingClientRect().top - pane.getBoundingClientRect().top;
      if (offset < 40 || offset > pane.clientHeight - 24) pane.scrollTop += offset - pane.clientHeight / 2;
    }
  };

  dash_clientside.districts = {
    show(rows) {
      if (gp.same(rows, shown)) return;
      if (rows.headings.length !== shown?.headings.length) Object.assign(order, { column: 0, sign: 1 });
      shown = rows;
      draw();
    },
  };
})();
