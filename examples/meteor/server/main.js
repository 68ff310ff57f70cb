import { Meteor } from 'meteor/meteor';

const TEAS = [
  { name: 'Sencha', seconds: 60 },
  { name: 'Darjeeling', seconds: 180 },
  { name: 'Rooibos', seconds: 300 },
];

Meteor.publish('teas', function () {
  for (const tea of TEAS) this.added('teas', tea.name, tea);
  this.ready();
});
