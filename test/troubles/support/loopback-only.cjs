// Loaded into a framework's server. Next asks the registry for its latest release, and has no setting against that.
const { fetch } = globalThis;
globalThis.fetch = (input, options) =>
  /^https?:\/\/(?!127\.0\.0\.1[:/]|localhost[:/])/.test(input.url ?? String(input))
    ? Promise.reject(new TypeError('These tests reach loopback alone.'))
    : fetch(input, options);
