import { Template } from 'meteor/templating';
import { state } from './state.js';
import { Teas } from './teas.js';
import './menu.html';

Template.menu.onCreated(function () {
  this.subscribe('teas');
});

Template.menu.helpers({
  teas: () => Teas.find(),
  advice: () => state.get('advice'),
  chosen() {
    return String(state.equals('tea', this.name));
  },
});

Template.menu.events({
  'click .tea'() {
    state.set({ tea: this.name, seconds: this.seconds, advice: '' });
  },
  async 'click #advise'() {
    const { adviceFor } = await import('./advice.js');
    state.set('advice', adviceFor(state.get('tea')));
  },
});
