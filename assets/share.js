/* Copying links. The clipboard's own API is missing on plain http, so the older command is used. */
window.gp = window.gp || {};
window.dash_clientside = window.dash_clientside || {};

(() => {
  const share = () => gp.set("shared", { address: location.href, at: Date.now() });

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
      await gp.addressWritten();
      gp.copy(location.href);
      share();
    },
  });

  dash_clientside.share = { opened: (open) => void (open && gp.addressWritten().then(share)) };
})();
