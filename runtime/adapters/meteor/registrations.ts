import { afterCall } from '../../agent/page/intercept.ts';
import { register } from '../../agent/registrations.ts';
import { watchBlaze } from '../../libraries/blaze.ts';
import type { Packages } from './packages.ts';

/** A named collection defines a method for each way to change it. */
const COLLECTION_METHOD = /^\/(.+)\/(insert|update|remove)(Async)?$/;

/** Watches what a Meteor app can register only once. */
export function watchMeteorRegistrations(packages: Packages): void {
  packages.when('blaze', ({ Blaze }) => watchBlaze(Blaze));
  packages.when('ddp-client', () => {
    const meteor = packages.get('meteor')?.Meteor;
    // `Meteor.methods` is bound already, so it does not go through the prototype.
    for (const holder of [meteor, meteor?.connection && Object.getPrototypeOf(meteor.connection)])
      afterCall(holder, 'methods', (_, [methods]) => registerMethods(Object.keys(methods)));
  });
}

function registerMethods([first]: string[]): void {
  if (first === undefined) return;
  const collection = COLLECTION_METHOD.exec(first)?.[1];
  const action =
    collection === undefined ? `defines the method “${first}”` : `makes the Mongo.Collection “${collection}”`;
  register({ again: 'throws', action });
}
