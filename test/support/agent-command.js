/** Gives the agent a command as the panel does. */
export function ask(tab, command) {
  return tab.evaluate(async (given) => {
    const runtime = (await __HOTSCOPE__.snapshot()).runtimes[0].info.id;
    return new Promise((resolve) => {
      addEventListener('hotscope:from-agent', ({ detail }) => resolve(JSON.parse(detail)), { once: true });
      const message = { type: 'command', id: 1, command: { ...given, runtime } };
      dispatchEvent(new CustomEvent('hotscope:to-agent', { detail: JSON.stringify(message) }));
    });
  }, command);
}
