/* Opens and closes the dialogs and popovers of dashboard/page/common/widgets.py. */
window.gp = window.gp || {};
window.dash_clientside = window.dash_clientside || {};

(() => {
  gp.showDialog = (id, open = true) => {
    const dialog = document.getElementById(id);
    if (dialog.open === open) return;
    if (!open) return dialog.close();
    dialog.showModal();
    dialog.addEventListener("close", () => gp.set(`${id}-open`, dialog.open), { once: true });
    gp.set(`${id}-open`, true);
  };

  const openPopovers = () => [...document.querySelectorAll(".popover[open]")];

  document.addEventListener("click", ({ target }) => {
    const { opens, closes } = target.closest("[data-opens], [data-closes]")?.dataset ?? {};
    if (closes) gp.showDialog(closes, false);
    if (opens) gp.showDialog(opens);
    for (const popover of openPopovers()) if (target.isConnected && !popover.contains(target)) popover.open = false;
  });

  // On a phone, a popover may open below the edge of the screen.
  const reveal = ({ target }) => target.querySelector(":scope[open] > .popover-body")?.scrollIntoView({ block: "nearest" });
  document.addEventListener("toggle", reveal, true);

  document.addEventListener("keydown", ({ key }) => {
    if (key !== "Escape" || document.querySelector("dialog[open]")) return;
    const [popover] = openPopovers();
    if (!popover) return gp.focus(null);
    popover.open = false;
    popover.querySelector("summary").focus();
  });

  dash_clientside.dialogs = { request: ({ dialog, open }) => gp.showDialog(dialog, open) };
})();
