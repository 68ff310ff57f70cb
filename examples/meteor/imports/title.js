import { Tracker } from 'meteor/tracker';
import { state } from './state.js';

// Nothing stops this, so each save adds another.
Tracker.autorun(function showTea() {
  document.title = `${state.get('tea')} timer`;
});

if (module.hot) module.hot.accept();
