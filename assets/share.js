/* Copying links. The clipboard's own API is missing on plain http, so the older command is used. */
window.gp = window.gp || {};
window.dash_clientside = window.dash_clientside || {};

(() => {
  const share = () => gp.set("shared", { address: location.href, at: Date.now() });

  /* Without the server, the address is still that of the settings before. */
  async function isCurrent() {
    if (await gp.addressWritten()) return true;
    gp.toast(document.getElementById("copy-link").dataset.behind);
    return false;
  }

  /* Call it from a click. Where the browser refuses, the link is shown to be copied by hand. */
  gp.copy = (text) => {
    const focused = document.activeElement;
    const box = Object.assign(gp.element("textarea", "visually-hidden"), { value: text, readOnly: true });
    (focused.closest("dialog") ?? document.body).append(box);
    box.select();
    const copied = document.execCommand("copy");
    box.remove();
    focused.focus();
    if (copied) gp.toast(document.getElementById("copy-link").dataset.done);
    else gp.showDialog("share");
  };

  gp.actions = Object.assign(gp.actions || {}, {
    copy: gp.copy,
    async copyLink() {
      if (!(await isCurrent())) return;
      gp.copy(location.href);
      share();
    },
  });

  dash_clientside.share = {
    opened(open) {
      // The last code must not stand in for one that has yet to come.
      if (!open) dash_clientside.set_props("share-body", { children: null });
      else isCurrent().then((current) => (current ? share() : gp.showDialog("share", false)));
    },
  };
})();
