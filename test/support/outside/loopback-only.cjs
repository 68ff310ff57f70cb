// Loaded into a framework's server. Some ask a registry for their latest release, and have no setting against that.
const dns = require('node:dns');
const { isIP } = require('node:net');

const { lookup } = dns;
dns.lookup = Object.defineProperties((host, ...rest) => {
  if (!host || host === 'localhost' || isIP(host)) return lookup(host, ...rest);
  const refusal = Object.assign(new Error('These tests reach loopback alone.'), { code: 'ENOTFOUND' });
  process.nextTick(rest.at(-1), refusal);
}, Object.getOwnPropertyDescriptors(lookup));
