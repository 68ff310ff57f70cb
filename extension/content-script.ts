import browser from 'webextension-polyfill';
import { Relay } from './relay.ts';

new Relay(browser.runtime, window);
