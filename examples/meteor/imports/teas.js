import { Meteor } from 'meteor/meteor';
import { LocalCollection } from 'meteor/minimongo';

export const Teas = new LocalCollection('teas');

// What `new Mongo.Collection('teas')` would do, for an app that has no database.
Meteor.connection.registerStoreClient('teas', {
  update({ msg, id, fields }) {
    Teas.remove(id);
    if (msg !== 'removed') Teas.insert({ _id: id, ...fields });
  },
});

// A connection takes one store of a name, so this cannot run twice.
if (module.hot) module.hot.decline();
