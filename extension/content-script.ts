import browser from 'webextension-polyfill';
import { ErrorCountRelay } from './error-count-relay.ts';
import { Relay } from './relay.ts';

new Relay(browser.runtime, window);
new ErrorCountRelay(browser.runtime, window);
