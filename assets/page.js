/* What every script shares, and the page's requests to its server. */
window.gp = window.gp || {};
window.dash_clientside = window.dash_clientside || {};

(() => {
  const RETRY_MS = 2000;
  const root = document.documentElement;

  root.lang = new URLSearchParams(location.search).get("lang")?.match(/^[a-z]{2}$/)?.[0] ?? "";

  gp.set = (id, data) => dash_clientside.set_props(id, { data });
  const inOrder = (_, part) => (part?.constructor === Object ? Object.fromEntries(Object.entries(part).sort()) : part);
  gp.same = (a, b) => JSON.stringify(a, inOrder) === JSON.stringify(b, inOrder);
  gp.number = (value, options) => value.toLocaleString(root.lang, options);

  /* An address on this dashboard, which may be served under a path prefix. */
  gp.path = (path) => JSON.parse(document.getElementById("_dash-config").textContent).requests_pathname_prefix + path;

  /* Children are nodes or text, never HTML: names come from users' files. */
  gp.element = (tag, className = "", ...children) => {
    const element = Object.assign(document.createElement(tag), { className });
    element.append(...children);
    return element;
  };

  /* Takes either decimal mark, unless the page's language makes it a thousands mark. NaN if no number. */
  gp.parse = (text) => {
    const bare = text.replace(/[\s%]/g, "");
    const grouped = gp.number(0.5).includes(",") ? /^[1-9]\d{0,2}(\.\d{3})+(,\d*)?$/ : /^[1-9]\d{0,2}(,\d{3})+(\.\d*)?$/;
    const digits = grouped.test(bare) ? bare.replaceAll(bare.match(/\D/)[0], "") : bare;
    return /^-?(\d+[.,]?\d*|[.,]\d+)$/.test(digits) ? Number(digits.replace(",", ".")) : NaN;
  };

  let toastTimer;
  gp.toast = (text) => {
    const toast = document.getElementById("toast");
    toast.textContent = text;
    toast.popover = "manual";
    toast.hidePopover?.();
    toast.showPopover?.();
    clearTimeout(toastTimer);
    toastTimer = setTimeout(() => {
      toast.hidePopover?.();
      toast.textContent = "";
    }, 2500 + 50 * text.length);
  };

  /* A button with data-action="name" runs gp.actions.name with its data-value and itself.
     The second click of a double click would hit whatever took the button's place, so it counts only with data-repeats. */
  gp.actions = gp.actions || {};
  document.addEventListener("click", ({ target, detail }) => {
    const button = target.closest(detail > 1 ? "[data-action][data-repeats]" : "[data-action]");
    gp.actions[button?.dataset.action]?.(button.dataset.value, button);
  });

  /* Dash's requests say nothing of the page that makes them, so its link and language are added. */
  const plainFetch = window.fetch;
  window.fetch = async (address, options = {}) => {
    if (typeof address !== "string" || new URL(address, location).origin !== location.origin) {
      return plainFetch(address, options);
    }
    const headers = new Headers(options.headers);
    if (root.lang) headers.set("Accept-Language", root.lang);
    const link = address.endsWith("_dash-layout") ? location.search : "";
    try {
      const response = await plainFetch(address + link, { ...options, headers });
      connected(![502, 503, 504].includes(response.status));
      if (response.status === 401) location.reload();
      return response;
    } catch (error) {
      if (error.name !== "AbortError") connected(false);
      throw error;
    }
  };

  /* While the server is away, the page says so and keeps asking for its scenario. */
  function connected(reached) {
    const banner = document.getElementById("offline");
    if (!banner || (reached && banner.hidden)) return;
    banner.hidden = reached;
    // The server is not there to say that the plan on the map is for earlier settings.
    document.body.classList.toggle("unanswered", !reached && !gp.isPlanCurrent());
    if (reached) return gp.catchUp();
    gp.pollIn(RETRY_MS);
    // Dash never ends the `running` state of a request that got no answer.
    for (const { id } of document.querySelectorAll('[id$="-busy"]:not([hidden])')) dash_clientside.set_props(id, { hidden: true });
  }

  dash_clientside.page = {
    request({ text, retry }) {
      gp.toast(text);
      if (retry) gp.pollIn(3 * RETRY_MS);
    },
  };
})();
