// A control's key ends in a count, which rises when it gets its value from elsewhere.
const controlIn = (node) => node?.className.match?.(/st-key-(\S+)-\d+(\s|$)/)?.[1]

// Streamlit keeps a replaced control below its successor until the run ends, which would make the panel jump.
function hideReplacedControls() {
  for (const node of document.querySelectorAll('[data-stale="true"][class*="st-key-"]')) {
    if (controlIn(node) && controlIn(node) === controlIn(node.previousElementSibling)) node.dataset.replaced = ""
  }
}

export default function ({ data, setStateValue }) {
  window.rwfLabViewport?.abort()
  const { signal } = (window.rwfLabViewport = new AbortController())
  function observe(node, options, react) {
    const observer = new MutationObserver(react)
    observer.observe(node, options)
    signal.addEventListener("abort", () => observer.disconnect())
  }

  const query = window.matchMedia("(max-width: 740px)")
  const tell = () => { if (query.matches !== data.narrow) setStateValue("narrow", query.matches) }
  query.addEventListener("change", tell, { signal })
  tell()

  observe(document.body, { childList: true, subtree: true }, hideReplacedControls)

  // Streamlit does not run a page again when it reconnects, so downloads and uploads would go to a forgotten session.
  const app = document.querySelector("[data-test-connection-state]")
  if (!app) return
  observe(app, { attributeFilter: ["data-test-connection-state"] }, () => {
    if (app.dataset.testConnectionState === "CONNECTED") setStateValue("reconnected", Date.now())
  })
}
