import React from 'react';
import { state } from './state.js';

export function Timer() {
  const [left, setLeft] = React.useState(0);
  const brewing = left > 0;

  React.useEffect(() => {
    if (!brewing) return;
    const tick = setInterval(() => setLeft((seconds) => seconds - 1), 1000);
    return () => clearInterval(tick);
  }, [brewing]);

  function brew() {
    setLeft(state.get('seconds'));
    state.set('cups', state.get('cups') + 1);
  }

  return <button onClick={brew}>{brewing ? `Ready in ${left} s` : 'Brew a cup'}</button>;
}
