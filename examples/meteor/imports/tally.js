import { Meteor } from 'meteor/meteor';
import { Tracker } from 'meteor/tracker';
import { state } from './state.js';

let computation;

Meteor.startup(() => {
  computation = Tracker.autorun(() => {
    document.getElementById('tally').textContent = `Cups so far: ${state.get('cups')}`;
  });
});

if (module.hot) {
  module.hot.accept();
  module.hot.dispose(function stopCounting() {
    computation.stop();
  });
}
