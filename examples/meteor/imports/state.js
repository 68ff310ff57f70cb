import { ReactiveDict } from 'meteor/reactive-dict';

// With a name, it lasts through a hot code push.
export const state = module.hot?.data?.state ?? new ReactiveDict('tea');
state.setDefault({ tea: 'Sencha', seconds: 60, cups: 0 });

if (module.hot) {
  module.hot.dispose(function keepState(data) {
    data.state = state;
  });
}
